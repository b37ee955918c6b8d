#include "solver/src/accelerator.hpp"

#include <array>
#include <numeric>

namespace pagerank::detail {
namespace {

/// Sweeps between two extrapolations.
constexpr std::size_t kCycle = 8;
/// Where each change is under this part of the last, combining them gains nothing.
constexpr double kFastShrinking = 0.3;
/// How far single precision can be trusted to follow a change down.
constexpr double kTrustedReduction = 1e-5;

}  // namespace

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

std::uint64_t Accelerator::bytes_needed(const Matrix& matrix) {
  return (kCycle + 5) * sizeof(float) * ceil_div(matrix.nodes(), matrix.team->size());
}

Accelerator::Accelerator(Sweeper& sweeper, const SolveOptions& options)
    : matrix_(sweeper.matrix()), options_(options), stepper_(sweeper, options) {
  // The last one takes combinations. Those that are never used never become resident.
  while (changes_.size() < kCycle + 2) changes_.push_back(stepper_.make_vector());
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
    add_dot_products(changes_at(nodes.begin, count), nodes.size(),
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

template <class Real>
void Accelerator::add_changes(const Column<Real>& ranks, std::span<const float> factors,
                              double scale) {
  for_each_node_part(matrix_, [&](Range nodes, int) {
    std::array<float, kNodePart> sum;
    const auto vectors = changes_at(nodes.begin, factors.size());
    combine(std::span(vectors).subspan(1), factors.subspan(1), nodes.size(), sum.data());
    Real* values = ranks.at(nodes.begin);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      values[i] = std::max(Real{0}, values[i] + static_cast<Real>(scale) * sum[i]);
    }
    return Totals{};
  });
}

template <class Real>
bool Accelerator::improve(const Column<Real>& ranks, const Totals& last,
                          std::vector<double>& residuals) {
  const double epsilon = epsilon_of(options_);
  const double first = last.norm(options_.norm);
  double residual = first;
  double shrink = residuals.size() > 1 ? std::min(1.0, first / residuals[residuals.size() - 2]) : 1;
  // Stop where the next step, a plain one, is expected to converge.
  const auto worth_a_sweep = [&] {
    return residuals.size() + 1 < options_.max_iterations && residual * shrink > epsilon &&
           residual > first * kTrustedReduction;
  };
  if (!worth_a_sweep()) return false;

  // Changes are held in a unit that makes them about 1, far from where squares underflow.
  double scale = 1;
  auto l1 = static_cast<double>(last.l1);
  while (worth_a_sweep()) {
    const auto unit = static_cast<float>(static_cast<double>(matrix_.nodes()) / l1);
    if (!std::isnormal(unit)) return scale != 1;
    if (unit > 1e3F) {
      for_each_node_part(matrix_, [&](Range nodes, int) {
        combine(changes_at(nodes.begin, 1), {&unit, 1}, nodes.size(), changes_[0].at(nodes.begin));
        return Totals{};
      });
      scale /= unit;
    }
    stepper_.load(changes_[0]);
    std::size_t count = 1;
    for (; count <= kCycle && worth_a_sweep(); ++count) {
      const Totals totals = stepper_.step_change(changes_[count]);
      shrink = totals.norm(options_.norm) * scale / residual;
      residual *= shrink;
      residuals.push_back(residual);
      l1 = static_cast<double>(totals.l1);
    }

    std::vector<float> factors;
    if (count > 2 && shrink > kFastShrinking) factors = least_combination(count);
    const double combined_l1 =
        factors.empty()
            ? l1
            : static_cast<double>(matrix_.team
                                      ->sum(for_each_node_part(
                                          matrix_,
                                          [&](Range nodes, int) {
                                            return Totals{
                                                .l1 = combine(changes_at(nodes.begin, count),
                                                              factors, nodes.size(),
                                                              changes_.back().at(nodes.begin))};
                                          }))
                                      .l1);
    const bool gains = combined_l1 < l1;
    if (gains) {
      // Iterate i holds changes 0 to i, so change j counts for all iterates from j on.
      std::partial_sum(factors.rbegin(), factors.rend(), factors.rbegin());
      residual *= combined_l1 / l1;
      l1 = combined_l1;
    } else {
      factors.assign(count, 1);
    }
    add_changes(ranks, factors, scale);
    std::swap(changes_[0], gains ? changes_.back() : changes_[count - 1]);
  }
  return true;
}

template bool Accelerator::improve(const Column<double>&, const Totals&, std::vector<double>&);
template bool Accelerator::improve(const Column<float>&, const Totals&, std::vector<double>&);

}  // namespace pagerank::detail
