// The values of a personalization, of a start, or of where dead ends lead.
#pragma once

#include "pagerank/solve.hpp"

namespace pagerank::detail {

/// Checks all three, sorts them, adds up repeated nodes, and scales each to a sum of 1.
void normalise(SolveOptions& options, std::uint64_t nodes);

/// Does the same in the arithmetic of the releases up to 5c9a480, which differs between processors.
/// Their checkpoints hold a hash of the outcome.
void normalise_in_long_double(SolveOptions& options);

}  // namespace pagerank::detail
