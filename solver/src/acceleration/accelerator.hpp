// The Accelerator improves the ranks between two power steps, by a leg of the kind that the
// strategy names.
#pragma once

#include <optional>

#include "solver/src/acceleration/extrapolator.hpp"
#include "solver/src/acceleration/pace.hpp"
#include "solver/src/stepper.hpp"

namespace pagerank::detail {

template <class Real>
class Accelerator {
 public:
  explicit Accelerator(Stepper<Real>& stepper)
      : stepper_(stepper), sweeper_(stepper.sweeper()), pace_(*stepper.solutions().front()) {}

  /// Call it after a power step, or before the first if the strategy opens with a leg. Each sweep
  /// adds a residual and then calls `after_sweep`.
  void improve(const std::function<void()>& after_sweep);

 private:
  [[nodiscard]] bool is_watched() const;
  Acceleration due();
  void run_leg(Leg& leg);
  Each<Totals> extrapolate(Leg& leg);

  Stepper<Real>& stepper_;
  Sweeper& sweeper_;
  Pace pace_;
  std::optional<Extrapolator> extrapolator_;
};

}  // namespace pagerank::detail
