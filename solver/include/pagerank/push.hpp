// Forward push finds the best nodes near some seeds, and touches only their surroundings.
#pragma once

#include "pagerank/solve.hpp"

namespace pagerank {

struct PushOptions {
  /// A node is pushed while its residual is at least the threshold times its out-degree.
  double threshold = 1e-4;
  double beta = 0.85;
  /// `top`, `among` and `exclude_seeds` choose the nodes that are listed, and change no value.
  std::uint64_t top = UINT64_MAX;
  /// If it is set, this tells whether a node may be listed. Threads call it at once.
  std::function<bool(Node)> among{};
  bool exclude_seeds = false;
  /// With `verify`, each query is checked by verify_push() before its nodes are chosen.
  bool verify = false;
  Progress progress{};
};

struct LocalRanking {
  /// The best node comes first. Each value is above 0, and at most the node's exact rank.
  std::vector<RankedNode> best{};
  /// This is the L1 distance to the exact ranks, of all values and not only of those listed.
  double error = 0;
  std::optional<Verification> verification{};
};

/// Throws OptionError for what is wrong whatever the graph.
void check_push_options(const PushOptions& options);

/// The graph must be in one process's memory. Its first query makes its out-links, and later ones
/// take neither time nor memory for the rest of the graph. Threads may share a graph.
LocalRanking push(const Graph& graph, NodeValues seeds, const PushOptions& options = {});

/// Pushes from all seeds that `next` gives, on all of the graph's threads, and hands the results to
/// `visit` in the same order. Both are called on the calling thread.
void push_many(const Graph& graph, const std::function<std::optional<NodeValues>()>& next,
               const std::function<void(LocalRanking)>& visit, const PushOptions& options = {});

/// Holds a result that lists all its nodes against a full and verified solve: no value may be above
/// its rank, and the error must be as stated. Of the options, it uses `beta` and `progress`.
Verification verify_push(const Graph& graph, const NodeValues& seeds, const LocalRanking& whole,
                         const PushOptions& options = {});

}  // namespace pagerank
