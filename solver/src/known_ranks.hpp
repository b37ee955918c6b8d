// The known ranks are those of a lift's original. They owe nothing to the lift, its layout or the
// kernels.
#pragma once

#include "pagerank/build.hpp"

namespace pagerank::detail {

struct KnownRanks {
  std::vector<double> ranks;
  double error_bound = 2;  // The L1 distance to the exact ranks is at most this, but for rounding.
};

/// Takes the textbook's power steps until the bound is `wanted_error` or less. It stops earlier if
/// rounding keeps the steps from shrinking, or after `most_steps`.
KnownRanks known_ranks(const SparseRows& graph, double beta, double wanted_error,
                       std::uint64_t most_steps, const Progress& progress);

}  // namespace pagerank::detail
