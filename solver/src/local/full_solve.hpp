// Push falls back on a full solve, and is checked by one.
#pragma once

#include <algorithm>
#include <cmath>

#include "pagerank/push.hpp"

namespace pagerank::detail {

/// The caller of push cannot raise the limit on iterations, so it is twice what power steps are
/// sure to need, within reason.
inline SolveOptions full_solve_for(const PushOptions& options, double epsilon) {
  const double sure_steps = std::log(epsilon / 2) / std::log(options.beta);
  return {.beta = options.beta,
          .epsilon = epsilon,
          .max_iterations = static_cast<std::uint64_t>(std::min(100 + 2 * sure_steps, 1e6)),
          .accelerate = true,
          .progress = options.progress};
}

}  // namespace pagerank::detail
