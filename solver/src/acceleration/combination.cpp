#include "solver/src/acceleration/combination.hpp"

#include <cmath>
#include <numeric>

namespace pagerank::detail {
namespace {

std::vector<double> solve_with_ridge(std::vector<double> gram, std::size_t size, double ridge) {
  // Solves G f = 1 by elimination, which needs no pivoting as G is positive definite.
  // The products are single precision, and the ridge keeps their noise from being amplified.
  const auto at = [&](std::size_t row, std::size_t column) -> double& {
    return gram[row * size + column];
  };
  std::vector<double> factors(size, 1);
  for (std::size_t i = 0; i < size; ++i) at(i, i) *= 1 + ridge;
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

std::vector<double> least_combination(const std::vector<double>& gram, std::size_t size) {
  std::vector<double> factors;
  for (const double ridge : {1e-7, 1e-6, 1e-5}) {
    if (factors.empty()) factors = solve_with_ridge(gram, size, ridge);
  }
  double squares = 0;
  for (std::size_t i = 0; i < factors.size(); ++i) {
    for (std::size_t j = i; j < size; ++j)
      squares += (i == j ? 1 : 2) * factors[i] * factors[j] * gram[i * size + j];
  }
  return !factors.empty() && squares < gram.back() / 2 ? factors : newest_alone(size);
}

std::vector<double> newest_alone(std::size_t size) {
  std::vector<double> factors(size);
  factors.back() = 1;
  return factors;
}

}  // namespace pagerank::detail
