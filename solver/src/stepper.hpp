// The PageRank step: a sweep, then teleport, dead ends, the norms and the next shares.
#pragma once

#include <optional>
#include <vector>

#include "solver/src/sweeper.hpp"

namespace pagerank::detail {

constexpr std::uint64_t kNodePart = 4096;

/// Calls `work(part, worker)` in parallel on parts of this process's nodes, and adds the results
/// in an order that does not depend on the threads.
Totals for_each_node_part(const Matrix& matrix, const std::function<Totals(Range, int)>& work);

/// beta / out-degree, and 0 for a dead end.
template <class Real>
Column<Real> make_scales(Sweeper& sweeper, double beta);

/// No values mean equal ranks.
template <class Real>
void fill_ranks(const Matrix& matrix, const Column<Real>& ranks, const NodeValues& values);

template <class Real>
class Stepper {
 public:
  /// One thread's parts of the vectors that are on disk.
  struct Scratch {
    Buffer<Real> ranks;
    Buffer<Real> scales;
    Buffer<Real> shares;
  };

  Stepper(Sweeper& sweeper, const SolveOptions& options);

  /// Makes `vector` what the next step starts from. Returns its L1 norm.
  double load(const Column<Real>& vector) { return load(vector, std::nullopt); }
  /// The same, after it has set negative ranks to 0 and divided the others by `sum`.
  void normalise(const Column<Real>& ranks, double sum) { load(ranks, 1 / sum); }

  /// ranks = beta * M ranks + beta * D * d + (1 - beta) * t. Returns the totals of the change.
  Totals step(const Column<Real>& ranks);

  /// Those that the next step will send, and those that the last one sent.
  [[nodiscard]] const Column<Real>& shares() const { return shares_; }
  [[nodiscard]] const Column<Real>& old_shares() const { return other_shares_; }
  [[nodiscard]] const Column<Real>& scales() const { return scales_; }
  /// What the last step added to `dead_end_rank`.
  [[nodiscard]] double dead_end_change() const { return dead_end_change_; }
  [[nodiscard]] Sweeper& sweeper() const { return sweeper_; }
  [[nodiscard]] const SolveOptions& options() const { return options_; }
  Scratch& scratch(int worker) { return scratch_[worker]; }

  double dead_end_rank = 0;

 private:
  double load(const Column<Real>& vector, std::optional<double> factor);

  Sweeper& sweeper_;
  const Matrix& matrix_;
  const SolveOptions& options_;
  Windows<Real> windows_;
  std::vector<Scratch> scratch_;
  Column<Real> scales_;
  Column<Real> shares_;
  Column<Real> other_shares_;
  double dead_end_change_ = 0;
};

}  // namespace pagerank::detail
