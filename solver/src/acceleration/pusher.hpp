// Sweeps with narrow shares, for graphs whose shares do not fit the cache or the memory.
#pragma once

#include "solver/src/acceleration/leg.hpp"
#include "solver/src/stepper.hpp"

namespace pagerank::detail {

/// Carries on from the stepper's last step until the leg ends or `gives_way` says so. It overwrites
/// the stepper's shares, and returns the sum of the positive ranks.
template <class Real>
double push_narrow_shares(Stepper<Real>& stepper, const Column<Real>& ranks, Leg& leg,
                          const std::function<bool()>& gives_way);

}  // namespace pagerank::detail
