#pragma once

#include <span>

#include "pagerank/solve.hpp"

namespace pagerank::detail {

/// Ties go to the lower node.
constexpr auto kBetter = [](const RankedNode& a, const RankedNode& b) {
  return a.rank != b.rank ? a.rank > b.rank : a.node < b.node;
};

/// Sorts the nodes in place, with the best first. No rank may be negative.
void sort_by_rank(std::span<RankedNode> nodes, int threads);

}  // namespace pagerank::detail
