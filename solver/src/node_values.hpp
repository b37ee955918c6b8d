// These functions prepare the values of a personalization, of a start, or of where dead ends lead.
#pragma once

#include "pagerank/solve.hpp"

namespace pagerank::detail {

/// Checks the personalization, the start and `dangling`, sorts them, adds up repeated nodes, and
/// scales each to a sum of 1.
void normalise(SolveOptions& options, std::uint64_t nodes);

/// Sorts and scales the three lists in long double, whose arithmetic differs between processors.
/// Older checkpoints hold a hash of the outcome.
void normalise_in_long_double(SolveOptions& options);

}  // namespace pagerank::detail
