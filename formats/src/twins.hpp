#pragma once

#include "graph/src/ingest/collector.hpp"

namespace pagerank::detail {

/// A warning of names that differ only in leading zeros, letter case, Unicode form, spaces round
/// them or a final dot. Empty if there are none. Call it once the nodes are numbered.
std::string warning_of_twins(Collector& graph);

}  // namespace pagerank::detail
