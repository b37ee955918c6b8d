// Queries and their results cross between Python and C++ in the same way for solves and for push.
#pragma once

#include <algorithm>

#include "python/src/options.hpp"

namespace pagerank::python {

/// `next` returns the arrays of one personalization after another, and None after the last.
inline auto queries_from(nb::handle next, Watcher& watcher) {
  return [next, &watcher] {
    return watcher.with_gil([&]() -> std::optional<NodeValues> {
      const nb::object arrays = next();
      return arrays.is_none() ? std::nullopt : std::optional(node_values(arrays));
    });
  };
}

/// Returns an array of the nodes, and one of their ranks.
inline nb::tuple arrays_of(std::span<const RankedNode> best) {
  std::vector<Node> nodes(best.size());
  std::vector<double> ranks(best.size());
  std::ranges::transform(best, nodes.begin(), &RankedNode::node);
  std::ranges::transform(best, ranks.begin(), &RankedNode::rank);
  return nb::make_tuple(to_numpy(std::move(nodes)), to_numpy(std::move(ranks)));
}

inline nb::tuple tuple_of(const Verification& found) {
  return nb::make_tuple(found.verified, found.error_bound, found.rank_sum, to_text(found.failure));
}

}  // namespace pagerank::python
