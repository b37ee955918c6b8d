// Reduced rank extrapolation's small problem: the combination of a few changes that is least.
#pragma once

#include <vector>

namespace pagerank::detail {

/// Where each change is under this part of the last, combining them gains nothing.
constexpr double kFastShrinking = 0.3;

/// The c that sums to 1 and minimises c' G c, for the upper triangle of a Gram matrix.
/// Empty if the vectors are too nearly dependent.
std::vector<double> minimal_combination(const std::vector<double>& gram, std::size_t size);

}  // namespace pagerank::detail
