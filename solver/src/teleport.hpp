// The rank that reaches nodes by no link.
#pragma once

#include <algorithm>
#include <span>

#include "base/src/range.hpp"
#include "pagerank/solve.hpp"

namespace pagerank::detail {

/// The entries of sorted `values` that lie in `nodes`.
inline std::span<const NodeValues::value_type> values_in(const NodeValues& values, Range nodes) {
  const auto before = [](const auto& entry, std::uint64_t node) { return entry.first < node; };
  return {std::lower_bound(values.begin(), values.end(), nodes.begin, before),
          std::lower_bound(values.begin(), values.end(), nodes.end, before)};
}

/// Spreads the restart by the personalization, and what the dead ends send by `dangling`.
class Teleport {
 public:
  Teleport(const SolveOptions& options, std::uint64_t nodes, double restart, double from_dead_ends)
      : personalized(restart + (options.dangling.empty() ? from_dead_ends : 0)),
        dangling(from_dead_ends),
        to_each(options.personalization.empty() ? personalized / static_cast<double>(nodes) : 0),
        options_(options) {}

  /// Adds what some of these nodes get beyond `to_each`.
  template <class Real>
  void add_listed(Range nodes, Real* sums) const {
    for (const auto& [node, part] : values_in(options_.personalization, nodes)) {
      sums[node - nodes.begin] += static_cast<Real>(personalized * part);
    }
    for (const auto& [node, part] : values_in(options_.dangling, nodes)) {
      sums[node - nodes.begin] += static_cast<Real>(dangling * part);
    }
  }

  /// What the two lists share out, if they are not empty.
  const double personalized;
  const double dangling;
  const double to_each;

 private:
  const SolveOptions& options_;
};

}  // namespace pagerank::detail
