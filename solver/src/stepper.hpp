// The PageRank step: a sweep, then teleport, dead ends, the norms and the next shares.
#pragma once

#include <array>
#include <vector>

#include "solver/src/sweeper.hpp"

namespace pagerank::detail {

constexpr std::uint64_t kNodePart = 4096;

/// Calls `work(part, worker)` in parallel on parts of this process's nodes, and adds the results
/// in an order that does not depend on the threads.
Totals for_each_node_part(const Matrix& matrix, const std::function<Totals(Range, int)>& work);

/// The entries of sorted `values` that lie in `nodes`.
std::span<const NodeValues::value_type> values_in(const NodeValues& values, Range nodes);

template <class Real>
class Stepper {
 public:
  Stepper(Sweeper& sweeper, const SolveOptions& options);

  /// Makes `vector` what the next step starts from. Returns its L1 norm.
  double load(const Column<Real>& vector);

  /// ranks = beta * M ranks + beta * D * d + (1 - beta) * t. Returns the totals of the change,
  /// which also goes to `changes` if that is given.
  Totals step_ranks(const Column<Real>& ranks, const Column<float>* changes) {
    return step(&ranks, ranks, changes, 1 - options_.beta);
  }
  /// The same without 1 - beta: what one step makes of a change of the ranks.
  Totals step_change(const Column<Real>& next_change) {
    return step(nullptr, next_change, nullptr, 0);
  }

  double dead_end_rank = 0;

 private:
  struct Scratch {
    Buffer<Real> ranks;
    Buffer<Real> scales;
    Buffer<Real> shares;
  };

  void compute_scales();
  Totals step(const Column<Real>* old, const Column<Real>& out, const Column<float>* changes,
              double restart);

  Sweeper& sweeper_;
  const Matrix& matrix_;
  const SolveOptions& options_;
  Windows<Real> windows_;
  std::vector<Scratch> scratch_;
  Column<Real> scales_;
  Column<Real> shares_;
  Column<Real> next_shares_;
};

}  // namespace pagerank::detail
