#include "solver/src/accelerator.hpp"

#include <array>
#include <numeric>

namespace pagerank::detail {
namespace {

/// Sweeps between two extrapolations. The slower the changes shrink, the more it takes to gain.
constexpr std::size_t kCycle = 8;
constexpr std::size_t kShortCycle = 4;
constexpr double kSlowShrinking = 0.6;
/// Where each change is under this part of the last, combining them gains nothing.
constexpr double kFastShrinking = 0.3;
/// How far single precision can be trusted to follow a change down.
constexpr double kTrustedReduction = 1e-5;

/// The c that sums to 1 and minimises c' G c, for the upper triangle of a Gram matrix.
/// Empty if the vectors are too nearly dependent.
std::vector<double> minimal_combination(std::vector<double> gram, std::size_t size) {
  // Solves G c = 1 by elimination, which needs no pivoting as G is positive definite.
  // The products are single precision, and the ridge keeps their noise from being amplified.
  const auto at = [&](std::size_t row, std::size_t column) -> double& {
    return gram[row * size + column];
  };
  std::vector<double> factors(size, 1);
  for (std::size_t i = 0; i < size; ++i) at(i, i) *= 1 + 1e-7;
  for (std::size_t i = 0; i < size; ++i) {
    if (!(at(i, i) > 0)) return {};
    for (std::size_t row = i + 1; row < size; ++row) {
      const double multiple = at(i, row) / at(i, i);
      for (std::size_t column = row; column < size; ++column)
        at(row, column) -= multiple * at(i, column);
      factors[row] -= multiple * factors[i];
    }
  }
  for (std::size_t i = size; i-- > 0;) {
    for (std::size_t column = i + 1; column < size; ++column)
      factors[i] -= at(i, column) * factors[column];
    factors[i] /= at(i, i);
  }
  const double total = std::accumulate(factors.begin(), factors.end(), 0.0);
  if (!std::isnormal(total)) return {};
  for (double& factor : factors) factor /= total;
  return factors;
}

}  // namespace

std::uint64_t Accelerator::bytes_needed(const Matrix& matrix) {
  return (kCycle + 5) * sizeof(float) * ceil_div(matrix.nodes(), matrix.team->size());
}

Accelerator::Accelerator(Sweeper& sweeper, const SolveOptions& options)
    : matrix_(sweeper.matrix()), options_(options), stepper_(sweeper, options) {
  // The last one takes combinations. Those that are never used never become resident.
  while (changes_.size() < kCycle + 2) changes_.push_back(sweeper.make_vector<float>());
}

std::vector<const float*> Accelerator::changes_at(std::uint64_t node, std::size_t count) const {
  std::vector<const float*> vectors(count);
  for (std::size_t i = 0; i < count; ++i) vectors[i] = changes_[i].at(node);
  return vectors;
}

std::vector<float> Accelerator::least_combination(std::size_t count) const {
  const Range own = matrix_.own_nodes();
  const std::size_t pairs = count * count;
  std::vector<double> parts(ceil_div(own.size(), kNodePart) * pairs);
  for_each_node_part(matrix_, [&](Range nodes, int) {
    vector_kernels().add_dot_products(changes_at(nodes.begin, count), nodes.size(),
                                      &parts[(nodes.begin - own.begin) / kNodePart * pairs]);
    return Totals{};
  });
  const auto add_up = [pairs](const std::vector<double>& terms) {
    std::vector<double> gram(pairs);
    for (std::size_t i = 0; i < terms.size(); ++i) gram[i % pairs] += terms[i];
    return gram;
  };
  const auto factors = minimal_combination(add_up(matrix_.team->gather_all(add_up(parts))), count);
  return {factors.begin(), factors.end()};
}

bool Accelerator::worth_a_sweep(const std::vector<double>& residuals) const {
  // Stop where the next step, a plain one, is expected to converge.
  return residuals.size() + 1 < options_.max_iterations &&
         residual_ * shrink_ > epsilon_of(options_) && residual_ > floor_;
}

/// Keeps the changes far from where the squares of floats underflow.
void Accelerator::rescale() {
  const auto factor = static_cast<float>(static_cast<double>(matrix_.nodes()) / l1_);
  if (factor < 1e8F || !std::isfinite(factor)) return;
  for_each_node_part(matrix_, [&](Range nodes, int) {
    vector_kernels().combine(changes_at(nodes.begin, 1), {&factor, 1}, nodes.size(),
                             changes_[0].at(nodes.begin));
    return Totals{};
  });
  unit_ /= factor;
}

std::size_t Accelerator::sweep_cycle(std::vector<double>& residuals) {
  rescale();
  stepper_.load(changes_[0]);
  std::size_t count = 1;
  while (count <= (shrink_ > kSlowShrinking ? kCycle : kShortCycle) && worth_a_sweep(residuals)) {
    const Totals totals = stepper_.step_change(changes_[count++]);
    shrink_ = totals.norm(options_.norm) * unit_ / residual_;
    residuals.push_back(residual_ *= shrink_);
    l1_ = totals.norm(Norm::l1);
  }
  return count;
}

std::vector<float> Accelerator::extrapolate(std::size_t count) {
  if (count <= 2 || shrink_ <= kFastShrinking) return {};
  std::vector<float> factors = least_combination(count);
  if (factors.empty()) return {};
  const Totals own = for_each_node_part(matrix_, [&](Range nodes, int) {
    return Totals{.l1 = vector_kernels().combine(changes_at(nodes.begin, count), factors,
                                                 nodes.size(), changes_.back().at(nodes.begin))};
  });
  const double combined = matrix_.team->sum(own).norm(Norm::l1);
  if (!(combined < l1_)) return {};
  residual_ *= combined / l1_;
  l1_ = combined;
  // Iterate i holds changes 0 to i, so change j counts for all iterates from j on.
  std::partial_sum(factors.rbegin(), factors.rend(), factors.rbegin());
  return factors;
}

template <class Real>
long double Accelerator::add_changes(const Column<Real>& ranks, std::span<const float> factors) {
  const auto unit = static_cast<Real>(unit_);
  const Totals totals = for_each_node_part(matrix_, [&](Range nodes, int) {
    std::array<float, kNodePart> change;
    const auto vectors = changes_at(nodes.begin, factors.size());
    vector_kernels().combine(std::span(vectors).subspan(1), factors.subspan(1), nodes.size(),
                             change.data());
    Real* values = ranks.at(nodes.begin);
    const std::size_t count = nodes.size();
    for (std::size_t i = 0; i < count; ++i) {
      const Real value = values[i] + unit * change[i];
      values[i] = value > 0 ? value : 0;
    }
    return Totals{.l1 = std::reduce(values, values + count, 0.0, std::plus<double>())};
  });
  return totals.l1;
}

template <class Real>
bool Accelerator::improve(const Column<Real>& ranks, const Totals& last,
                          std::vector<double>& residuals) {
  unit_ = 1;
  l1_ = last.norm(Norm::l1);
  residual_ = last.norm(options_.norm);
  shrink_ = residuals.size() > 1 ? std::min(1.0, residual_ / residuals[residuals.size() - 2]) : 1;
  floor_ = residual_ * kTrustedReduction;
  // A jump in the residuals is a plain step finding that single precision had lost its way.
  const auto jumps = [](double before, double after) { return after > 30 * before; };
  if (!worth_a_sweep(residuals) ||
      std::ranges::adjacent_find(residuals, jumps) != residuals.end()) {
    return false;
  }

  long double own_sum = 0;
  while (worth_a_sweep(residuals)) {
    const std::size_t count = sweep_cycle(residuals);
    const std::vector<float> factors = extrapolate(count);
    own_sum = add_changes(ranks, factors.empty() ? std::vector<float>(count, 1) : factors);
    std::swap(changes_[0], factors.empty() ? changes_[count - 1] : changes_.back());
  }
  // Rounding lets the sum drift from 1, and that error would shrink by only beta a step.
  const auto correction = static_cast<Real>(1 / matrix_.team->sum(own_sum));
  for_each_node_part(matrix_, [&](Range nodes, int) {
    for (Real& rank : std::span(ranks.at(nodes.begin), nodes.size())) rank *= correction;
    return Totals{};
  });
  return true;
}

template bool Accelerator::improve(const Column<double>&, const Totals&, std::vector<double>&);
template bool Accelerator::improve(const Column<float>&, const Totals&, std::vector<double>&);

}  // namespace pagerank::detail
