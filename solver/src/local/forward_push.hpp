// A ForwardPush answers one query after another on one thread, by forward push (Andersen, Chung and
// Lang, "Local graph partitioning using PageRank vectors", 2006).
#pragma once

#include "pagerank/build.hpp"
#include "pagerank/push.hpp"
#include "solver/src/local/residuals.hpp"

namespace pagerank::detail {

class ForwardPush {
 public:
  /// Beyond these, a query is left to a full solve.
  struct Limits {
    std::uint64_t work;  // Work is counted in edges.
    std::uint64_t nodes;
  };
  /// A node that is reached takes at most so much, in two tables while one grows and in the lists.
  static constexpr std::uint64_t kBytesANode = 4 * Residuals::kSlotsANode * sizeof(Residuals::Slot);

  /// The weights in `rows` must be above 0, and sum to 1 in each row.
  ForwardPush(const SparseRows& rows, const PushOptions& options, Limits limits);

  /// The seeds must sum to 1. Gives all nodes that were reached, unsorted, and their L1 error.
  /// Returns false if the query would exceed the limits.
  bool run(const NodeValues& seeds, LocalRanking& whole);

 private:
  [[nodiscard]] std::uint64_t degree_of(Node node) const {
    return rows_.starts[node + std::size_t{1}] - rows_.starts[node];
  }
  bool push_round();
  void collect(LocalRanking& whole);

  const SparseRows& rows_;
  double beta_;
  float threshold_;
  Limits limits_;
  Residuals residuals_;
  std::uint64_t work_ = 0;
  std::vector<Node> round_;
  /// Each push leaves here its node, and the residual that it took.
  std::vector<RankedNode> pushes_;
};

}  // namespace pagerank::detail
