// Shares a graph's stripes among the processes of a team.
#pragma once

#include <span>
#include <vector>

#include "graph/src/matrix/input.hpp"
#include "graph/src/matrix/matrix.hpp"

namespace pagerank::detail {

/// Cuts the stripes into one run a process, with about equal edges. Returns the cuts.
std::vector<std::uint64_t> balance_stripes(std::span<const std::uint64_t> edges,
                                           std::size_t processes);

/// Gives each process of the matrix's team its own stripes and their nodes' out-degrees.
void distribute(Matrix& matrix, const Input& input);

}  // namespace pagerank::detail
