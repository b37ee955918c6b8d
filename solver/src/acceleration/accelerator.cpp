#include "solver/src/acceleration/accelerator.hpp"

#include "base/src/wide_vectors.hpp"
#include "solver/src/acceleration/narrow_shares.hpp"

namespace pagerank::detail {
namespace {

/// Calls `work(place, column)` for each of `count` values. The column is `place % 16`, and all its
/// values belong to one vector.
template <class Work>
void for_each_value(std::size_t count, Work work) {
  with_wide_vectors([=]() mutable {
    std::size_t first = 0;
    for (; first + kSideBySide <= count; first += kSideBySide) {
      for (std::size_t column = 0; column < kSideBySide; ++column) work(first + column, column);
    }
    for (std::size_t column = 0; first + column < count; ++column) work(first + column, column);
  });
}

}  // namespace

template <class Real>
bool Accelerator<Real>::is_watched() const {
  // A fixed number of sweeps has nothing to gain from another start.
  return sweeper_.strategy().when_overdue && stepper_.solutions().front()->options.iterations == 0;
}

template <class Real>
Acceleration Accelerator<Real>::due() {
  const Strategy& strategy = sweeper_.strategy();
  if (!is_watched() || pace_.standing() == Standing::on_time)
    return strategy.acceleration_after(stepper_.solutions().front()->history.residuals);
  return pace_.standing() == Standing::stuck ? Acceleration::none
                                             : strategy.when_overdue.value_or(Acceleration::none);
}

template <class Real>
void Accelerator<Real>::improve(const std::function<void()>& after_sweep) {
  const Solution& first = *stepper_.solutions().front();
  const auto must_start_again = [this, steps = first.history.residuals.size()] {
    return is_watched() && pace_.has_changed_since(steps);
  };
  Leg leg(stepper_.solutions(), std::numeric_limits<Real>::epsilon(), [&] {
    // A checkpoint must not keep ranks that are about to be discarded.
    must_start_again() ? leg.give_up() : after_sweep();
  });
  if (!must_start_again() && due() != Acceleration::none && leg.worth_starting()) run_leg(leg);
  if (!must_start_again() || first.is_complete()) return;
  // Where power steps alone took over, no leg can be what the solve is stuck on.
  if (pace_.standing() == Standing::stuck && sweeper_.strategy().when_overdue == Acceleration::none)
    return;
  extrapolator_.reset();
  stepper_.start();
  stepper_.load();
}

template <class Real>
void Accelerator<Real>::run_leg(Leg& leg) {
  sweeper_.work().accelerations |= bit_of(due());
  const auto goes_on = [this] { return due() == Acceleration::narrow_shares; };
  const Each<Totals> totals =
      goes_on() ? push_narrow_shares(stepper_, leg, goes_on) : extrapolate(leg);
  // A sum other than 1 would be an error that shrinks by only beta a step.
  Each<double> sums(stepper_.solutions().size(), 1);
  for (std::size_t vector = 0; vector < sums.size(); ++vector) {
    const double sum = totals[vector].rank_sum;
    if (sum > 1e-3 && sum < 1e3) {
      sums[vector] = sum;
    } else {
      stepper_.start(vector);  // The leg has given no ranks, or rounding errors have swamped them.
    }
  }
  stepper_.normalise(sums);
}

template <class Real>
Each<Totals> Accelerator<Real>::extrapolate(Leg& leg) {
  const std::size_t width = stepper_.width();
  if (!extrapolator_) {
    const auto make_sweeps =
        due() == Acceleration::gauss_seidel ? gauss_seidel_sweeps : power_sweeps;
    extrapolator_.emplace(sweeper_, make_sweeps(sweeper_, stepper_.solutions()));
  }
  extrapolator_->skips_every_other_cycle = is_watched() && pace_.standing() != Standing::on_time;
  // Changes of about 1 a node keep their squares far from where floats underflow. A vector that
  // takes no part has the unit 0, and no change.
  Each<double> units(width);
  LastStep step{
      {}, Each<double>(width), {}, stepper_.solutions().front()->history.residuals.empty()};
  const Real kept = step.is_start ? 0 : 1;
  for (std::size_t vector = 0; vector < width; ++vector) {
    if (!leg.takes_part(vector)) continue;
    units[vector] = leg.l1(vector) / static_cast<double>(sweeper_.matrix().nodes());
    step.dead_end_changes[vector] = stepper_.dead_end_changes[vector] / units[vector];
  }
  std::array<Real, kSideBySide> to_ranks{};
  std::array<Real, kSideBySide> to_changes{};
  for (std::size_t column = 0; column < kSideBySide; ++column) {
    const double unit = units[column % width];
    to_ranks[column] = static_cast<Real>(unit);
    to_changes[column] = static_cast<Real>(unit != 0 ? 1 / unit : 0);
  }
  step.share_changes = [&](Range nodes, float* changes) {
    for_each_value(
        nodes.size() * width,
        [=, now = stepper_.shares().at(nodes.begin * width),
         before =
             (step.is_start ? stepper_.shares() : stepper_.old_shares()).at(nodes.begin * width)](
            auto i, auto column) {
          changes[i] = static_cast<float>((now[i] - kept * before[i]) * to_changes[column]);
        });
  };
  step.correct = [&](Range nodes, const float* changes, Totals* totals) {
    std::array<double, kSideBySide> sums{};
    for_each_value(
        nodes.size() * width,
        [=, &sums, ranks = stepper_.ranks().at(nodes.begin * width)](auto i, auto column) {
          const Real rank = kept * ranks[i] + to_ranks[column] * changes[i];
          sums[column] += ranks[i] = rank > 0 ? rank : 0;
        });
    for (std::size_t column = 0; column < kSideBySide; ++column)
      totals[column % width].rank_sum += sums[column];
  };
  return in_whole_team(*sweeper_.matrix().team, extrapolator_->run(leg, units, step));
}

template class Accelerator<double>;
template class Accelerator<float>;

}  // namespace pagerank::detail
