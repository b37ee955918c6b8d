// A walk follows the links alone: no teleports, and nothing comes back from dead ends. The ranks
// for any beta, number of steps and treatment of dead ends are weighted sums of this one walk's
// steps.
#pragma once

#include "base/src/column.hpp"
#include "pagerank/graph.hpp"

namespace pagerank::detail {

struct WalkStep {
  /// Each node has the part of the walkers that is on it. The next step overwrites the column.
  const Column<double>& walkers;
  double on_dead_ends;
  /// The change is the L1 distance from the step before, or 1 at the start.
  double change;
};

/// Shows `goes_on` the start, where all nodes have equal parts, and then each step, until it
/// returns false. It takes the memory of a solve.
void walk_links(const Graph& graph, const std::function<bool(const WalkStep&)>& goes_on);

}  // namespace pagerank::detail
