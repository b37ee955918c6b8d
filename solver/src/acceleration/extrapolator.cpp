#include "solver/src/acceleration/extrapolator.hpp"

#include "solver/src/acceleration/combination.hpp"

namespace pagerank::detail {

/// So many values of each change stay in the cache between two loops over them.
constexpr std::size_t kCachedValues = 4096;

Extrapolator::Extrapolator(const Sweeper& sweeper, std::unique_ptr<ChangeSweeps> sweeps)
    : sweeper_(sweeper),
      width_(sweeper.width()),
      nodes_(sweeper.matrix().own_nodes().size()),
      sweeps_(std::move(sweeps)),
      correction_(nodes_ * width_) {}

template <class Work>
void Extrapolator::over_changes(std::size_t count, Work work) const {
  total_over_nodes({0, nodes_}, width_, sweeper_.matrix().threads(), [&](Range all, Totals*, int) {
    std::vector<const float*> values(count);
    for_each_part(all, kCachedValues / width_, [&](Range nodes) {
      for (std::size_t i = 0; i < count; ++i) values[i] = sweeps_->change(i) + nodes.begin * width_;
      work(nodes, std::span(values));
    });
  });
}

Each<std::vector<double>> Extrapolator::dot_products(std::size_t count) const {
  const std::size_t size = count * count * width_;
  std::vector<double> by_part(ceil_div(nodes_, kNodePart) * size);
  over_changes(count, [&, factors = sweeps_->factors()](Range nodes, auto changes) {
    vector_kernels().add_dot_products({nodes.size(), width_}, changes,
                                      factors != nullptr ? factors + nodes.begin : nullptr,
                                      &by_part[nodes.begin / kNodePart * size]);
  });
  const auto add_up = [size](const std::vector<double>& terms) {
    std::vector<double> sums(size);
    for (std::size_t first = 0; first < terms.size(); first += size) {
      for (std::size_t i = 0; i < size; ++i) sums[i] += terms[first + i];
    }
    return sums;
  };
  const std::vector<double> products = add_up(sweeper_.matrix().team->gather_all(add_up(by_part)));
  Each<std::vector<double>> grams(width_);
  for (std::size_t i = 0; i < size; ++i) grams[i % width_].push_back(products[i]);
  return grams;
}

void Extrapolator::end_cycle(std::size_t count, const Leg& leg, bool goes_on) {
  has_skipped_ = skips_every_other_cycle && !has_skipped_;
  const Each<std::vector<double>> grams =
      has_skipped_ ? Each<std::vector<double>>() : dot_products(count);
  std::vector<float> to_change(count * width_);
  std::vector<float> to_correction(count * width_);
  for (std::size_t vector = 0; vector < width_; ++vector) {
    if (leg.takes_part(vector)) {
      const std::vector<double> factors =
          has_skipped_ ? newest_alone(count) : least_combination(grams[vector], count);
      double later = 0;  // Change i counts for all iterates from i on.
      for (std::size_t i = count; i-- > 0;) {
        to_change[i * width_ + vector] = static_cast<float>(factors[i]);
        to_correction[i * width_ + vector] = static_cast<float>(later += factors[i]);
      }
    }
    to_correction[vector] = 1;
  }
  over_changes(count, [&](Range nodes, auto changes) {
    float* const first = sweeps_->change(0) + nodes.begin * width_;
    float* const correction = &correction_[nodes.begin * width_];
    if (has_correction_) changes[0] = correction;
    vector_kernels().combine({nodes.size(), width_}, changes, to_correction.data(), correction);
    changes[0] = first;
    if (goes_on) vector_kernels().combine({nodes.size(), width_}, changes, to_change.data(), first);
  });
  has_correction_ = true;
}

Each<Totals> Extrapolator::run(Leg& leg, const Each<double>& units, const LastStep& step) {
  leg.limit_to(kFloatReduction);
  has_correction_ = false;
  leg.record(sweeps_->sweep_after(step), units);
  while (leg.worth_a_sweep()) {
    std::size_t count = 1;
    while (count <= sweeper_.strategy().cycle &&
           leg.worth_a_sweep(count > kSweepsForAGain ? kHopedReduction : 1))
      leg.record(sweeps_->sweep(count++), units);
    const bool goes_on = leg.worth_a_sweep();
    end_cycle(count, leg, goes_on);
    if (!goes_on) break;
    leg.replace(sweeps_->restart(), units);
    leg.review();
  }
  // First ranks that a sweep hardly changes would only lose digits in single precision.
  if (step.is_start && !has_correction_) return Each<Totals>(width_);
  return sweeps_->apply(has_correction_ ? correction_.data() : sweeps_->change(0), step);
}

}  // namespace pagerank::detail
