// Part of a teleport lands on dead ends, which teleport it again. The plain iteration needs a step
// for each round of that. Cheap sweeps add up the geometric series instead, and send it all at
// once.
#pragma once

#include "graph/src/matrix/matrix.hpp"
#include "solver/src/teleport.hpp"

namespace pagerank::detail {

class TeleportClosure {
 public:
  /// A teleport's two amounts.
  struct Amounts {
    double restart = 0;
    double from_dead_ends = 0;
  };

  TeleportClosure(const Matrix& matrix, const SolveOptions& options);

  /// All that follows if the nodes with out-links gain `live_gain`, and links bring the dead ends
  /// `to_dead_ends`. `shifted` has moved from the former to the latter, which have yet to send it.
  [[nodiscard]] Amounts after(double live_gain, double to_dead_ends, double shifted) const {
    const double restart = (1 - beta_) * live_gain;
    const double arrives =
        to_dead_ends + personalized_dead_ * restart + dangling_dead_ * beta_ * shifted;
    const double leaves = 1 - (1 - beta_) * personalized_dead_ - beta_ * dangling_dead_;
    // If no teleport leads to the other nodes, those only drain, and the dead ends get it all.
    const double dead_end_gain = leaves > 1e-9 ? arrives / leaves : -live_gain;
    return {restart + (1 - beta_) * dead_end_gain, beta_ * (shifted + dead_end_gain)};
  }

  /// The part of a live node's rank that links take to dead ends, judged by what a plain step made
  /// of the rank on those.
  [[nodiscard]] double part_sent_to_dead_ends(double before, double after) const {
    const double by_links =
        after - personalized_dead_ * (1 - beta_) - dangling_dead_ * beta_ * before;
    return before < 1 ? std::clamp(by_links / (1 - before), 0.0, beta_) : 0;
  }

 private:
  double beta_;
  // The part of each list that is on dead ends.
  double personalized_dead_;
  double dangling_dead_;
};

}  // namespace pagerank::detail
