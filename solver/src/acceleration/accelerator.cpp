#include "solver/src/acceleration/accelerator.hpp"

#include <numeric>

#include "solver/src/acceleration/pusher.hpp"

namespace pagerank::detail {
namespace {

/// Whether the residuals have ever shrunk so slowly that extrapolating beats narrow shares.
bool converges_slowly(const std::vector<double>& residuals) {
  constexpr std::size_t kSweeps = 4;
  constexpr double kSlowReduction = 0.1;
  for (std::size_t i = 2; i + kSweeps < residuals.size(); ++i) {
    if (residuals[i + kSweeps] > kSlowReduction * residuals[i]) return true;
  }
  return false;
}

/// They gain where edges outweigh the pass over nodes, and where extrapolation has nothing to gain.
bool narrow_shares_pay(const Sweeper& sweeper) {
  const Matrix& matrix = sweeper.matrix();
  return matrix.facts.edges > 4 * matrix.nodes() && sweeper.clustering().looks_random();
}

/// How many plain steps a leg must save to pay for its start and its end. Those are passes over the
/// nodes, so they count for more where the edges are few.
double steps_to_repay(const Matrix& matrix) {
  constexpr double kEdgesANode = 42;  // Measured.
  const auto live_nodes = static_cast<double>(matrix.nodes() - matrix.facts.dead_ends);
  return std::max(3.0, kEdgesANode * live_nodes / static_cast<double>(matrix.sweep_cost()));
}

/// Whether the solve is likely to end before the extrapolator has repaid its fresh memory.
bool too_short_to_extrapolate(const Matrix& matrix, const Leg& leg, std::size_t steps_taken) {
  // Measured: the steps at which it breaks even, which are more for a small graph.
  const double even = std::min(24.0, 12 + 1e6 / static_cast<double>(matrix.sweep_cost()));
  // One step says little of how fast the residuals shrink, so a close call waits for another.
  return static_cast<double>(steps_taken) < even &&
         leg.would_end_within(steps_taken == 1 ? 2 * even : even);
}

bool extrapolator_fits(const Matrix& matrix, const SolveOptions& options) {
  const bool fits = matrix.plan.ranks == Storage::memory &&
                    matrix.plan.spare_bytes >= Extrapolator::bytes_needed(matrix, options);
  return !matrix.team->any(!fits);
}

}  // namespace

template <class Real>
Accelerator<Real>::Accelerator(Stepper<Real>& stepper, const Column<Real>& ranks, History& history)
    : stepper_(stepper),
      matrix_(stepper.sweeper().matrix()),
      ranks_(ranks),
      history_(history),
      extrapolator_fits_(extrapolator_fits(matrix_, stepper.options())) {
  stepper.sweeper().measure_clustering();
}

template <class Real>
bool Accelerator<Real>::wants_extrapolation() const {
  return extrapolator_fits_ &&
         (!narrow_shares_pay(stepper_.sweeper()) || converges_slowly(history_.residuals));
}

template <class Real>
void Accelerator<Real>::improve(const std::function<void()>& after_sweep) {
  Leg leg(stepper_.options(), history_, after_sweep);
  leg.stop_at(std::numeric_limits<Real>::epsilon());
  if (!leg.worth_a_sweep() || leg.would_end_within(steps_to_repay(matrix_))) return;
  if (has_fallen_behind(history_, stepper_.options().beta)) return;
  const bool extrapolates = wants_extrapolation();
  if (extrapolates && too_short_to_extrapolate(matrix_, leg, history_.residuals.size())) return;
  const double sum = extrapolates ? extrapolate(leg)
                                  : push_narrow_shares(stepper_, ranks_, leg,
                                                       [&] { return wants_extrapolation(); });
  // A sum other than 1 would be an error that shrinks by only beta a step.
  if (sum > 1e-3 && sum < 1e3) return stepper_.normalise(ranks_, sum);
  // Rounding errors, extrapolated, have swamped the ranks.
  fill_ranks(matrix_, ranks_, {});
  stepper_.load(ranks_);
}

template <class Real>
double Accelerator<Real>::extrapolate(Leg& leg) {
  if (!extrapolator_) extrapolator_.emplace(stepper_.sweeper(), stepper_.options());
  // Changes of about 1 a node keep their squares far from where floats underflow.
  const double unit = leg.l1() / static_cast<double>(matrix_.nodes());
  const auto share_changes = [&](Range nodes, float* changes) {
    const Real* now = stepper_.shares().at(nodes.begin);
    const Real* before = stepper_.old_shares().at(nodes.begin);
    const auto factor = static_cast<Real>(1 / unit);
    for (std::size_t i = 0, count = nodes.size(); i < count; ++i) {
      changes[i] = static_cast<float>((now[i] - before[i]) * factor);
    }
  };
  const auto correct = [&](Range nodes, const float* changes) {
    Real* ranks = ranks_.at(nodes.begin);
    const auto factor = static_cast<Real>(unit);
    Totals totals;
    for_each_part({0, nodes.size()}, 512, [&](Range part) {
      for (std::size_t i = part.begin; i < part.end; ++i) {
        const Real rank = ranks[i] + factor * changes[i];
        ranks[i] = rank > 0 ? rank : 0;
      }
      totals.rank_sum +=
          std::reduce(ranks + part.begin, ranks + part.end, 0.0, std::plus<double>());
    });
    return totals;
  };
  const Totals own =
      extrapolator_->run(leg, unit, {share_changes, stepper_.dead_end_change() / unit, correct});
  return static_cast<double>(matrix_.team->sum(own).rank_sum);
}

template class Accelerator<double>;
template class Accelerator<float>;

}  // namespace pagerank::detail
