// Sweeps that follow a change of the ranks instead of the ranks. A change is small, so its rounding
// errors are too, and single precision serves.
#pragma once

#include <functional>
#include <memory>

#include "solver/src/sweeper.hpp"

namespace pagerank::detail {

/// The plain step that the sweeps start from, and the way back to its ranks.
struct PlainStep {
  /// Writes how the step changed the shares of these nodes.
  std::function<void(Range nodes, float* changes)> share_changes;
  double dead_end_change;
  /// Adds to these nodes' ranks, and returns their new sum.
  std::function<Totals(Range nodes, const float* correction)> correct;
};

class ChangeSweeps {
 public:
  virtual ~ChangeSweeps() = default;

  /// The length of a change. Which nodes it holds, and in what order, is the sweeps' own business.
  [[nodiscard]] virtual std::size_t size() const = 0;
  /// Makes the next sweep follow the plain step, or else a given change.
  virtual void follow(const PlainStep& step) = 0;
  virtual void follow(const Buffer<float>& change) = 0;
  /// Writes the next change, and returns its norms in the whole team. Its `sum` is all rounding
  /// error.
  virtual Totals sweep(const Buffer<float>& change) = 0;
  /// Corrects the step's ranks by a sum of changes.
  virtual Totals apply(const Buffer<float>& correction, const PlainStep& step) = 0;
};

/// For any graph whose ranks are in memory.
std::unique_ptr<ChangeSweeps> power_sweeps(Sweeper& sweeper, const SolveOptions& options);
/// For a graph with in-links.
std::unique_ptr<ChangeSweeps> in_link_sweeps(Sweeper& sweeper, const SolveOptions& options);

}  // namespace pagerank::detail
