#pragma once

#include <string>
#include <utility>
#include <vector>

#include "pagerank/load.hpp"

namespace pagerank::detail {

/// Reads `id value` lines, in any form that `pagerank rank` writes but JSON.
/// Throws InputError for an unknown id, a bad value, or values that are all zero.
std::vector<std::pair<Node, double>> read_node_values(const std::string& path, const Graph& graph,
                                                      const ReadOptions& options,
                                                      const Note& note = {});

}  // namespace pagerank::detail
