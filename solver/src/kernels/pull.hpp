// The pull kernel and the Gauss-Seidel sweeps share these loops over in-links.
#pragma once

#include "graph/src/matrix/matrix.hpp"
#include "solver/src/share.hpp"

namespace pagerank::detail {

/// Sets each row's sum, at its destination's place in the part.
template <class Share, class Sum>
void pull_shares(const InLinks::Slices& rows, std::size_t width, const Share* shares,
                 Node fresh_bit, Sum* sums);
template <class Real>
void pull_side_by_side(const InLinks::Slices& rows, std::size_t width, const Real* shares,
                       Node fresh_bit, Real* sums);

/// `shares` and `sums` start at the part's first node.
template <class Share, class Sum>
void add_self_loops(const InLinks::Part& part, std::size_t width, const Share* shares, Sum* sums) {
  for (std::size_t loop = 0; loop < part.self_loops.size(); ++loop) {
    const auto weight = static_cast<Sum>(part.loop_weight(loop));
    for (std::size_t i = part.self_loops[loop] * width, end = i + width; i < end; ++i)
      sums[i] += load_share(shares + i) * weight;
  }
}

/// A Relaxation holds what a Gauss-Seidel sweep reads and writes for one part of the in-links.
struct Relaxation {
  struct Row {
    float scale;
    std::uint32_t entry;  // This is the node's place in `teleports`.
  };

  std::size_t width;
  /// These are the old shares of all nodes. The new ones start at the fresh bit.
  const float* shares;
  float* new_shares;  // These are the new shares of this part's nodes.
  const Row* rows;
  const float* teleports;
  /// If `adds_to_shares` is set, the new values are added to the shares instead of replacing them.
  bool adds_to_shares;
};

/// Sets each row's new share to (sum + teleport) * scale. Later rows read that share at once.
void relax(const InLinks::Slices& rows, const Relaxation& job);
void relax_side_by_side(const InLinks::Slices& rows, const Relaxation& job);

}  // namespace pagerank::detail
