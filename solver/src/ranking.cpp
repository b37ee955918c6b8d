#include "base/src/fail.hpp"
#include "base/src/machine.hpp"
#include "base/src/system/system.hpp"
#include "solver/src/kernels/kernel.hpp"

namespace pagerank {
namespace {

template <class NameOf>
std::string joined(std::uint32_t bits, NameOf name_of) {
  std::string names;
  for (std::size_t index = 0; bits >> index != 0; ++index) {
    if ((bits >> index & 1) != 0) names.append(names.empty() ? "" : "+").append(name_of(index));
  }
  return names;
}

}  // namespace

double Ranking::rank(Node node) const {
  return std::visit(
      [node](const auto& ranks) -> double {
        if (!ranks.range().contains(node)) detail::fail<OptionError>("there is no node {}", node);
        return ranks.get(node);
      },
      solution_->ranks);
}

std::vector<double> Ranking::ranks() const {
  std::vector<double> all;
  std::visit(
      [&](const auto& column) {
        all.reserve(column.range().size());
        column.scan(column.range(),
                    [&](auto, auto part) { all.insert(all.end(), part.begin(), part.end()); });
      },
      solution_->ranks);
  return all;
}

bool Ranking::converged() const { return solution_->history.converged; }
const std::vector<double>& Ranking::residuals() const { return solution_->history.residuals; }
double Ranking::epsilon() const { return detail::epsilon_of(solution_->options); }
std::string Ranking::kernel() const { return joined(solution_->work.kernels, detail::kernel_name); }

std::string Ranking::acceleration() const {
  const std::string names = joined(solution_->work.accelerations, [](std::size_t index) {
    return std::array{"none", "narrow-shares", "extrapolation", "gauss-seidel"}.at(index);
  });
  return names.empty() ? "none" : names;
}

Work Ranking::work() const { return solution_->work; }

double Ranking::error_bound() const {
  const double beta = solution_->options.beta;
  return beta / (1 - beta) * solution_->history.l1_residual;
}

Processor processor() {
  const detail::Caches& caches = detail::caches();
  return {detail::os::cpu_name().value_or("unknown"),
          detail::available_cores(),
          caches.l1,
          caches.l2,
          caches.l3,
          detail::vector_kernels().target};
}

}  // namespace pagerank
