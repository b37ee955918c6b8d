#pragma once

#include "formats/src/packing/download.hpp"

namespace pagerank::detail {

/// A Holding names what a file is opened for, which decides the sheet of a workbook.
enum class Holding : std::uint8_t { edges, nodes, labels, values };

/// Works like Download::open(), but gives a sheet of an Excel workbook as CSV.
Content open_text(Download& download, const std::string& wanted, Holding holding,
                  const BuildOptions& build);
/// Opens the file at `path` through open_text(), for a caller that needs no files beside it.
Content open_content(const std::string& path, const BuildOptions& build,
                     Holding holding = Holding::values);

}  // namespace pagerank::detail
