#pragma once

#include "formats/src/packing/download.hpp"

namespace pagerank::detail {

/// What a file is opened for, which tells the right sheet of a workbook.
enum class Holding : std::uint8_t { edges, nodes, labels, values };

/// As Download::open(), but of an Excel workbook it gives a sheet, as CSV.
Content open_text(Download& download, const std::string& wanted, Holding holding,
                  const BuildOptions& build);
/// Does the same for a file that has no companions.
Content open_content(const std::string& path, const BuildOptions& build,
                     Holding holding = Holding::values);

}  // namespace pagerank::detail
