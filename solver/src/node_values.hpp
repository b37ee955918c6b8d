// These functions prepare the values of a personalization, of a start, or of where dead ends lead.
#pragma once

#include "pagerank/solve.hpp"

namespace pagerank::detail {

/// Checks the values, sorts them, adds up repeated nodes, and scales them to a sum of 1. `what`
/// names them in an error.
void scale_to_one(NodeValues& values, std::uint64_t nodes, const char* what);
/// Scales the personalization, the start and `dangling` in that way.
void normalise(SolveOptions& options, std::uint64_t nodes);

/// Sorts and scales the three lists in long double, whose arithmetic differs between processors.
/// Older checkpoints hold a hash of the outcome.
void normalise_in_long_double(SolveOptions& options);

/// Tells whether the sorted values give the node more than 0.
bool is_seed(Node node, const NodeValues& seeds);

}  // namespace pagerank::detail
