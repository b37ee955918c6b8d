// Teleports are the rank that reaches nodes by no link: the restart, and what the dead ends send.
#pragma once

#include <span>

#include "solver/src/solution.hpp"
#include "solver/src/totals.hpp"

namespace pagerank::detail {

using Listed = std::span<const NodeValues::value_type>;

/// Returns the entries of sorted `values` that lie in `nodes`.
inline Listed values_in(Listed values, Range nodes) {
  const auto before = [](const auto& entry, std::uint64_t node) { return entry.first < node; };
  return {std::lower_bound(values.begin(), values.end(), nodes.begin, before),
          std::lower_bound(values.begin(), values.end(), nodes.end, before)};
}

/// A Teleport knows where each vector's teleports lead, and how much they carry just now.
class Teleport {
 public:
  struct Amounts {
    double restart = 0;
    double from_dead_ends = 0;
  };

  Teleport(Solutions solutions, std::size_t width)
      : targets_(solutions.size()), solutions_(solutions), width_(width) {
    for (std::size_t vector = 0; vector < solutions.size(); ++vector)
      list(vector, solutions[vector]->options.personalization, solutions[vector]->options.dangling);
  }

  /// A sweep that numbers the nodes in its own way gives its lists here.
  void list(std::size_t vector, Listed personalization, Listed dangling) {
    targets_[vector] = {personalization, dangling};
  }

  /// Sets what the teleports carry, to the Amounts that `amounts_of(vector)` gives for each vector.
  template <class AmountsOf>
  void carry(AmountsOf amounts_of) {
    for (std::size_t vector = 0; vector < targets_.size(); ++vector) {
      const Solution& solution = *solutions_[vector];
      const Amounts amounts = amounts_of(vector);
      Targets& targets = targets_[vector];
      targets.by_dangling = amounts.from_dead_ends;
      targets.by_personalization =
          amounts.restart + (solution.options.dangling.empty() ? amounts.from_dead_ends : 0);
      if (solution.options.personalization.empty())
        to_each_[vector] =
            targets.by_personalization / static_cast<double>(solution.matrix->nodes());
    }
  }

  /// Returns what every node gets, in each vector.
  template <class Real>
  [[nodiscard]] std::array<Real, kSideBySide> to_each() const {
    std::array<Real, kSideBySide> rounded{};
    std::ranges::transform(to_each_, rounded.begin(),
                           [](double amount) { return static_cast<Real>(amount); });
    return rounded;
  }

  /// Adds what some of these nodes get beyond to_each(), as the personalization or `dangling` lists
  /// them.
  template <class Real>
  void add_listed(Range nodes, Real* sums) const {
    for (std::size_t vector = 0; vector < targets_.size(); ++vector) {
      const auto add = [&](Listed values, double amount) {
        for (const auto& [node, part] : values_in(values, nodes))
          sums[(node - nodes.begin) * width_ + vector] += static_cast<Real>(amount * part);
      };
      add(targets_[vector].personalization, targets_[vector].by_personalization);
      add(targets_[vector].dangling, targets_[vector].by_dangling);
    }
  }

 private:
  struct Targets {
    Listed personalization;
    Listed dangling;
    double by_personalization = 0;
    double by_dangling = 0;
  };

  std::vector<Targets> targets_;
  std::array<double, kSideBySide> to_each_{};
  Solutions solutions_;
  std::size_t width_;
};

}  // namespace pagerank::detail
