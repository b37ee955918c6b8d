// A lift scales a real graph up to any size.
//
// A lift has k copies of each node of its original. For each edge u -> v, a permutation says which
// copy of v each copy of u links to. Every copy then has the degrees of its node. If all copies of
// each node have equal ranks, they have equal ranks after a power step too. So each has a k-th of
// its node's rank after every step, and the L1 residuals are those of the original.
//
// The permutations decide only where the links lead in memory. Ours are cyclic shifts: copy c of u
// links to copy c + shift of v, modulo k.
#pragma once

#include "graph/src/matrix/building/input.hpp"
#include "pagerank/generate.hpp"

namespace pagerank::detail {

class Lift : public RowSource {
 public:
  /// Throws OptionError for options that no lift can meet.
  static Input input_for(const GeneratorOptions& options, const BuildOptions& build);

  Lift(std::shared_ptr<const SparseRows> original, std::uint64_t copies, std::uint64_t seed);
  void read(std::uint64_t chunk, Rows& rows) const override;

 private:
  void draw_shifts(std::uint64_t copies, std::uint64_t seed);
  [[nodiscard]] std::uint64_t edges_before(std::uint64_t node) const;
  /// The edges are numbered in the order of their sources.
  [[nodiscard]] Edge edge_at(std::uint64_t index) const;

  std::shared_ptr<const SparseRows> original_;
  std::uint64_t copy_nodes_;
  Buffer<Node> first_targets_;  // The edges of copy 0 lead to these nodes.
};

}  // namespace pagerank::detail
