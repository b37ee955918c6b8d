// Reduced rank extrapolation solves a small problem: it finds the combination of a few changes that
// is least.
#pragma once

#include <vector>

namespace pagerank::detail {

/// Returns the f that sums to 1 and minimises f' G f, for the upper triangle of a Gram matrix G.
/// Unless that clearly beats the newest change alone, it returns the factors of that change: f is
/// best in L2, and the stopping rule uses L1.
std::vector<double> least_combination(const std::vector<double>& gram, std::size_t size);
/// Returns the factors that leave the iteration as it is.
std::vector<double> newest_alone(std::size_t size);

}  // namespace pagerank::detail
