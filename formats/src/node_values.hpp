// What the files of node values and of queries have in common.
#pragma once

#include "pagerank/load.hpp"

namespace pagerank::detail {

constexpr std::string_view kValueNames = " value weight rank score pagerank ";

/// The node of an id in any form that `pagerank rank` writes.
std::optional<Node> find_written(const Graph& graph, std::string_view id);
[[noreturn]] void refuse_unknown(std::string_view id);
bool all_zero(const std::vector<std::pair<Node, double>>& values);

}  // namespace pagerank::detail
