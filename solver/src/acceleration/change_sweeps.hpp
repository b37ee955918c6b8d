// These sweeps follow a change of the ranks instead of the ranks. A power step is linear but for
// its constant teleport, so if it changed the ranks by c, the next one changes them by A c, where
// A c = beta * M c + beta * D(c) * d. The ranks still lack A c + A^2 c + ..., and these sweeps
// compute that series. A change is small, so its rounding errors are too, and single precision
// serves. Solving for a correction in a lower precision is known as iterative refinement.
#pragma once

#include <functional>
#include <memory>

#include "solver/src/sweeper.hpp"

namespace pagerank::detail {

/// A LastStep is the power step that the sweeps start from, with the way back to its ranks.
struct LastStep {
  /// Writes how the step changed the shares of these nodes.
  std::function<void(Range nodes, float* changes)> share_changes;
  Each<double> dead_end_changes;
  /// Adds to these nodes' ranks, and adds the new ranks to `rank_sum`.
  std::function<void(Range nodes, const float* correction, Totals* totals)> correct;
  /// At the start no step has been taken yet. The first ranks then count as the change, and the
  /// correction replaces them. Only Gauss-Seidel sweeps can start so.
  bool is_start = false;
};

class ChangeSweeps {
 public:
  virtual ~ChangeSweeps() = default;

  /// Returns a change of the cycle, from 0 to its length, with values for this process's nodes.
  [[nodiscard]] virtual float* change(std::size_t index) const = 0;
  /// A node's value times its factor is how far its rank changes. Null means that all factors are
  /// 1.
  [[nodiscard]] virtual const float* factors() const { return nullptr; }

  // sweep_after(), sweep() and restart() return the norms, in the whole team, of the change that
  // the next sweep would follow. sweep_after() writes change 0.
  virtual Each<Totals> sweep_after(const LastStep& step) = 0;
  /// Writes a change from the one before it.
  virtual Each<Totals> sweep(std::size_t index) = 0;
  /// Begins a cycle, once another change has been put in place of change 0.
  virtual Each<Totals> restart() = 0;

  /// Corrects the step's ranks by a sum of changes. Returns the totals of this process.
  virtual Each<Totals> apply(const float* correction, const LastStep& step) = 0;
};

/// These sweeps serve one vector whose ranks are in memory.
std::unique_ptr<ChangeSweeps> power_sweeps(Sweeper& sweeper, Solutions solutions);
/// These sweeps need a graph that allows in-links.
std::unique_ptr<ChangeSweeps> gauss_seidel_sweeps(Sweeper& sweeper, Solutions solutions);

}  // namespace pagerank::detail
