// The power step is a sweep, and then the teleport, the norms and the next shares.
#pragma once

#include <vector>

#include "solver/src/sweeper.hpp"
#include "solver/src/teleport.hpp"

namespace pagerank::detail {

/// Returns, for each node, what its rank is multiplied by to give its share: beta over its
/// out-degree, or over the total weight of its out-links. That of a dead end is 0.
template <class Real>
Column<Real> make_scales(Sweeper& sweeper, double beta);

template <class Real>
class Stepper {
 public:
  /// Each thread holds its parts of the vectors that are on disk here.
  struct Scratch {
    Buffer<Real> ranks;
    Buffer<Real> scales;
    Buffer<Real> shares;
  };

  Stepper(Sweeper& sweeper, Solutions solutions);

  /// Sets the ranks of all vectors, or of one, to what the options start from.
  void start(std::optional<std::size_t> only = std::nullopt);
  /// Makes the ranks what the next step starts from. Returns their sums.
  Each<double> load() { return load(nullptr); }
  /// Sets negative ranks to 0, divides the others by `sums`, and makes the result what the next
  /// step starts from.
  void normalise(const Each<double>& sums) { load(&sums); }
  /// Takes a power step, and returns the norms of what it changed.
  Each<Totals> step();
  /// Copies these vectors from side by side into their solutions.
  void hand_over(std::span<const std::size_t> vectors) const;

  [[nodiscard]] std::size_t width() const { return sweeper_.width(); }
  [[nodiscard]] const Column<Real>& ranks() const { return ranks_; }
  /// The next step will send shares(), and the last one sent old_shares().
  [[nodiscard]] const Column<Real>& shares() const { return shares_; }
  [[nodiscard]] const Column<Real>& old_shares() const { return other_shares_; }
  [[nodiscard]] const Column<Real>& scales() const { return scales_; }
  [[nodiscard]] Sweeper& sweeper() const { return sweeper_; }
  [[nodiscard]] Solutions solutions() const { return solutions_; }
  Scratch& scratch(int worker) { return scratch_[worker]; }

  Each<double> dead_end_ranks;
  Each<double> dead_end_changes;  // The last step added so much to `dead_end_ranks`.

 private:
  Each<double> load(const Each<double>* sums);

  Sweeper& sweeper_;
  const Matrix& matrix_;
  Solutions solutions_;
  const SolveOptions& options_;
  Teleport teleport_;
  Windows<Real> windows_;
  std::vector<Scratch> scratch_;
  Column<Real> scales_;
  Column<Real> ranks_;
  Column<Real> shares_;
  Column<Real> other_shares_;
};

}  // namespace pagerank::detail
