// Part of a teleport lands on dead ends, which teleport it again. Power steps take one turn of that
// circle each. A leg lumps all dead ends into one node, and solves for that node at once. See Ipsen
// and Selee, "PageRank computation, with special attention to dangling nodes", SIAM Journal on
// Matrix Analysis and Applications 29 (2007).
//
// Let the live nodes gain g, let links bring a to the dead ends, and let the dead ends hold s that
// they have not sent yet. Let p and q be the parts of the personalization and of `dangling` that
// lie on dead ends. All rank restarts with the chance 1 - beta. So if the dead ends gain x in all,
//
//     restart = (1 - beta) (g + x),   from dead ends = beta (s + x),
//     x = a + p * restart + q * from dead ends,
//
// and x = (a + p (1 - beta) g + q beta s) / (1 - p (1 - beta) - q beta).
#pragma once

#include "graph/src/matrix/matrix.hpp"
#include "solver/src/teleport.hpp"

namespace pagerank::detail {

class TeleportClosure {
 public:
  TeleportClosure(const Matrix& matrix, const SolveOptions& options);

  /// The arguments are the g, a and s of the opening comment.
  [[nodiscard]] Teleport::Amounts after(double live_gain, double to_dead_ends,
                                        double unsent) const {
    const double restart = (1 - beta_) * live_gain;
    const double arrives =
        to_dead_ends + personalized_dead_ * restart + dangling_dead_ * beta_ * unsent;
    const double leaves = 1 - (1 - beta_) * personalized_dead_ - beta_ * dangling_dead_;
    // If no teleport leads to the other nodes, those only drain, and the dead ends get it all.
    const double dead_end_gain = leaves > 1e-9 ? arrives / leaves : -live_gain;
    return {restart + (1 - beta_) * dead_end_gain, beta_ * (unsent + dead_end_gain)};
  }

  /// Returns the part of a live node's rank that links take to dead ends, judged by a power step
  /// that changed the rank on those from `before` to `after`.
  [[nodiscard]] double part_sent_to_dead_ends(double before, double after) const {
    const double by_links =
        after - personalized_dead_ * (1 - beta_) - dangling_dead_ * beta_ * before;
    return before < 1 ? std::clamp(by_links / (1 - before), 0.0, beta_) : 0;
  }

 private:
  double beta_;
  double personalized_dead_;  // This is p in the opening comment.
  double dangling_dead_;      // This is q in the opening comment.
};

}  // namespace pagerank::detail
