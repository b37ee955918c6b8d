// Distribution shares a graph's stripes among the processes of a team.
#pragma once

#include <span>
#include <vector>

#include "graph/src/matrix/building/input.hpp"
#include "graph/src/matrix/matrix.hpp"

namespace pagerank::detail {

/// Cuts the stripes into one run a process, of about equal cost. Returns the cuts.
std::vector<std::uint64_t> balance_stripes(std::span<const std::uint64_t> costs,
                                           std::size_t processes);

/// Gives each process of the matrix's team its own stripes, their nodes' out-degrees, and the lists
/// of what to send. The matrix's plan is that for equal portions, and becomes that for its own.
void distribute(Matrix& matrix, const Input& input, const BuildOptions& options);

}  // namespace pagerank::detail
