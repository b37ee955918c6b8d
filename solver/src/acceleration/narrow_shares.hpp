#pragma once

#include <functional>

#include "solver/src/acceleration/leg.hpp"
#include "solver/src/stepper.hpp"

namespace pagerank::detail {

/// Runs a leg for one vector while `goes_on` returns true. Returns the totals of the whole team.
template <class Real>
Each<Totals> push_narrow_shares(Stepper<Real>& stepper, Leg& leg,
                                const std::function<bool()>& goes_on);

/// Returns what it takes, beyond a block's sums, to keep the narrow shares in memory while the
/// ranks are on disk.
std::uint64_t bytes_to_keep_narrow_shares(std::uint64_t nodes, std::uint64_t block_nodes);

}  // namespace pagerank::detail
