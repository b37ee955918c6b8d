// A leg for vectors side by side: Gauss-Seidel sweeps of their changes in single precision, and
// extrapolation in each lane by itself.
#pragma once

#include "solver/src/acceleration/leg.hpp"
#include "solver/src/many/lane_stepper.hpp"

namespace pagerank::detail {

class LaneAccelerator {
 public:
  LaneAccelerator(LaneStepper& stepper, std::function<void()> after_sweep)
      : stepper_(stepper), after_sweep_(std::move(after_sweep)) {}
  static std::uint64_t bytes_for(const Matrix& matrix);

  /// The first leg. It needs no plain step before it, as its rounding errors are mended later.
  void approach(Solutions solutions);
  /// Follows the change of the last step, for as long as one of these lanes gains by it.
  void improve(Solutions solutions, std::span<const std::size_t> lanes);

 private:
  struct Follower {
    std::size_t lane;
    double unit;  // What 1 in the change adds to the lane's ranks.
    double sum;   // Of those ranks.
    std::optional<Leg> leg{};
    double l1_before_cycle = 0;
    int stalls = 0;  // Cycles in a row.
  };

  void place_changes();
  template <class Vector>
  void begin_leg(Vector vector, bool adds_old);
  void run_cycles();
  void sweep(std::size_t index, bool adds_old);
  void record();
  [[nodiscard]] bool worth_a_sweep() const;
  [[nodiscard]] std::vector<LaneRow<double>> dot_products(std::size_t count) const;
  /// Adds the first `count` changes to the ranks, and leaves the one to go on from.
  void end_cycle(std::size_t count, bool first, bool last);

  LaneStepper& stepper_;
  std::function<void()> after_sweep_;
  std::vector<Follower> followers_;
  Buffer<LaneRow<float>> own_changes_;
  std::vector<LaneRow<float>*> changes_;
  LaneTotals totals_;  // Of the newest change.
};

}  // namespace pagerank::detail
