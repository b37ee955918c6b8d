// A whole graph can be read as compressed rows in memory.
#pragma once

#include "pagerank/build.hpp"
#include "pagerank/source.hpp"

namespace pagerank::detail {

/// Reads all of `source` within the memory of `build`, and tells its summary. Each process of a
/// team gets all the rows.
SparseRows whole_rows_of(const Source& source, const BuildOptions& build);

}  // namespace pagerank::detail
