// The shuffle takes the edges that each process has parsed to the process that will build their
// rows.
#pragma once

#include "base/src/team.hpp"
#include "graph/src/ingest/edge_log.hpp"

namespace pagerank::detail {

/// The ids in `log` must have been replaced by nodes. Afterwards it holds all edges from this
/// process's chunks and no others, in the order of the file, which decides how the weights of
/// repeated edges add up.
void pass_edges_to_their_builders(EdgeLog& log, std::uint64_t nodes, Team& team);

}  // namespace pagerank::detail
