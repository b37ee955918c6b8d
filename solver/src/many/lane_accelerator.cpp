#include "solver/src/many/lane_accelerator.hpp"

#include <numeric>

#include "solver/src/acceleration/combination.hpp"

namespace pagerank::detail {
namespace {

/// The factors that extrapolate one lane. Empty unless they clearly beat the newest change alone:
/// they are best in the L2 norm, and the stopping rule uses L1.
std::vector<double> extrapolation(std::span<const LaneRow<double>> products, std::size_t count,
                                  std::size_t lane) {
  std::vector<double> gram(count * count);
  for (std::size_t pair = 0; pair < gram.size(); ++pair) gram[pair] = products[pair][lane];
  std::vector<double> factors = minimal_combination(gram, count);
  double squares = 0;
  for (std::size_t i = 0; i < factors.size(); ++i) {
    for (std::size_t j = i; j < count; ++j)
      squares += (i == j ? 1 : 2) * factors[i] * factors[j] * gram[i * count + j];
  }
  if (!(squares < gram.back() / 2)) factors.clear();
  return factors;
}

}  // namespace

std::uint64_t LaneAccelerator::bytes_for(const Matrix& matrix) {
  return (kMostChanges - 2) * matrix.nodes() * sizeof(LaneRow<float>);
}

/// The first change is made from the old shares. After that their memory is free for two more.
void LaneAccelerator::place_changes() {
  const std::uint64_t rows = stepper_.links.count;
  // Rows at one offset from page boundaries would compete for one set of the cache.
  const std::uint64_t stride = round_up(rows, 64) + 13;
  own_changes_.room((kMostChanges - 2) * stride);
  auto* borrowed = reinterpret_cast<LaneRow<float>*>(stepper_.old_shares.data());
  changes_ = {own_changes_.data(), borrowed, borrowed + rows};
  while (changes_.size() < kMostChanges)
    changes_.push_back(&own_changes_[(changes_.size() - 2) * stride]);
}

void LaneAccelerator::sweep(std::size_t index, bool adds_old) {
  const LinkRows& links = stepper_.links;
  LaneSweep<float> job = stepper_.sweep_of(totals_, changes_[index - 1], changes_[index]);
  job.adds_old = adds_old;
  totals_ = {};
  for (const Range wave : links.waves) {
    totals_ += stepper_.for_parts(
        wave, [&](std::size_t part) { return lane_kernels().relax(job, links.parts[part]); });
  }
}

/// Sweeps once from `vector(row, lane)`, and leaves what that changed as the first change.
template <class Vector>
void LaneAccelerator::begin_leg(Vector vector, bool adds_old) {
  place_changes();
  LaneRow<double> factors{};
  for (const Follower& follower : followers_) factors[follower.lane] = 1 / follower.unit;
  for (std::size_t lane = 0; lane < kVectorLanes; ++lane) {
    totals_.sum[lane] *= factors[lane];
    totals_.on_dead_ends[lane] *= factors[lane];
  }
  stepper_.for_rows([&, first = changes_[0]](Range rows) {
    for (std::uint64_t row = rows.begin; row < rows.end; ++row) {
      for (std::size_t lane = 0; lane < kVectorLanes; ++lane)
        first[row][lane] = static_cast<float>(vector(row, lane) * factors[lane]);
    }
    return LaneTotals{};
  });
  sweep(1, adds_old);
  std::array<LaneRow<float>, 2> signs{};
  signs[0].fill(-1);
  signs[1].fill(1);
  const LaneCombination job{stepper_.links, std::span(changes_).first(2), signs, {}, nullptr,
                            false};
  totals_ = stepper_.for_rows([&](Range rows) { return lane_kernels().combine(job, rows); });
}

void LaneAccelerator::record() {
  for (Follower& follower : followers_)
    follower.leg->record({.l1 = totals_.l1[follower.lane]}, follower.unit / follower.sum);
  after_sweep_();
}

bool LaneAccelerator::worth_a_sweep() const {
  return std::ranges::all_of(followers_, [](const auto& one) { return one.leg->has_room(); }) &&
         std::ranges::any_of(followers_, [](const auto& one) {
           return one.stalls < 2 && one.leg->worth_a_sweep();
         });
}

std::vector<LaneRow<double>> LaneAccelerator::dot_products(std::size_t count) const {
  const LinkRows& links = stepper_.links;
  const std::size_t pairs = count * count;
  std::vector<LaneRow<double>> products(links.parts.size() * pairs);
  stepper_.for_parts({0, links.parts.size()}, [&](std::size_t part) {
    lane_kernels().add_dot_products(links, std::span(changes_).first(count), links.parts[part],
                                    &products[part * pairs]);
    return LaneTotals{};
  });
  for (std::size_t i = pairs; i < products.size(); ++i) {
    for (std::size_t lane = 0; lane < kVectorLanes; ++lane)
      products[i % pairs][lane] += products[i][lane];
  }
  return products;
}

void LaneAccelerator::end_cycle(std::size_t count, bool first, bool last) {
  const bool tries = count > 2 && std::ranges::any_of(followers_, [](const Follower& one) {
                       return one.leg->shrink() > kFastShrinking;
                     });
  const auto products = tries ? dot_products(count) : std::vector<LaneRow<double>>();
  std::vector<LaneRow<float>> to_change(count);
  std::vector<LaneRow<float>> to_ranks(count);
  for (const Follower& follower : followers_) {
    std::vector<double> factors;
    if (tries) factors = extrapolation(products, count, follower.lane);
    if (factors.empty()) {
      factors.resize(count);
      factors.back() = 1;
    }
    // Iterate i holds changes 0 to i, so change j counts for all iterates from j on.
    double gain = 0;
    for (std::size_t i = count; i-- > 0;) {
      gain += factors[i];
      to_change[i][follower.lane] = static_cast<float>(factors[i]);
      to_ranks[i][follower.lane] = static_cast<float>(gain * follower.unit);
    }
  }
  if (!first) to_ranks[0] = {};  // The cycle before has added it.
  const LaneCombination job{stepper_.links, std::span(changes_).first(count), to_change,
                            to_ranks,       stepper_.shares.data(),           last};
  (last ? stepper_.totals : totals_) =
      stepper_.for_rows([&](Range rows) { return lane_kernels().combine(job, rows); });
}

void LaneAccelerator::approach(Solutions solutions) {
  const double unit = 1 / static_cast<double>(stepper_.links.count);
  followers_.clear();
  for (std::size_t lane = 0; lane < solutions.size(); ++lane) followers_.push_back({lane, unit, 1});
  totals_ = stepper_.totals;
  begin_leg([ranks = stepper_.shares.data()](auto row, auto lane) { return ranks[row][lane]; },
            false);
  for (Follower& follower : followers_) {
    Solution& solution = *solutions[follower.lane];
    History& history = solution.history;
    history.residuals.push_back(history.l1_residual = totals_.l1[follower.lane] * unit);
    follower.leg.emplace(solution.options, history, [] {}).stop_at(kTrustedReduction);
  }
  after_sweep_();
  run_cycles();
}

void LaneAccelerator::improve(Solutions solutions, std::span<const std::size_t> lanes) {
  followers_.clear();
  totals_ = {};
  for (const std::size_t lane : lanes) {
    Solution& solution = *solutions[lane];
    Leg leg(solution.options, solution.history, [] {});
    leg.stop_at(std::numeric_limits<double>::epsilon());
    if (!leg.worth_a_sweep() || has_fallen_behind(solution.history, solution.options.beta))
      continue;
    // Another leg would cost every lane a plain step, so this one goes a little further.
    leg.stop_at(leg.l1() * kTrustedReduction / 4);
    const LaneTotals& now = stepper_.totals;
    const double unit = now.l1[lane] / static_cast<double>(stepper_.links.count);
    followers_.push_back({lane, unit, now.sum[lane], std::move(leg)});
    totals_.on_dead_ends[lane] = now.on_dead_ends[lane] - stepper_.old_totals.on_dead_ends[lane];
  }
  if (followers_.empty()) return;
  // The old ranks are short by the e that solves e = P e + d, where d is the last step's change.
  begin_leg([now = stepper_.shares.data(), old = stepper_.old_shares.data()](
                auto row, auto lane) { return now[row][lane] - old[row][lane]; },
            true);
  record();
  run_cycles();
}

void LaneAccelerator::run_cycles() {
  for (bool first = true;; first = false) {
    for (Follower& follower : followers_) follower.l1_before_cycle = follower.leg->l1();
    std::size_t count = 1;
    for (; count < kMostChanges && worth_a_sweep(); ++count) {
      sweep(count, false);
      record();
    }
    const bool last = !worth_a_sweep();
    end_cycle(count, first, last);
    if (last) return;
    for (Follower& follower : followers_) {
      follower.leg->lower_to(totals_.l1[follower.lane] * follower.unit / follower.sum);
      const bool stalled = follower.leg->has_stalled_since(follower.l1_before_cycle, count - 1);
      if (follower.stalls < 2) follower.stalls = stalled ? follower.stalls + 1 : 0;
    }
  }
}

}  // namespace pagerank::detail
