// The rules decide what becomes of repeated edges, self-loops and extreme weights in the rows of a
// user's graph.
#pragma once

#include <vector>

#include "graph/src/matrix/building/rows.hpp"

namespace pagerank::detail {

struct EdgeRules {
  bool count_duplicates = false;
  bool drop_self_loops = false;
  /// With removals, an edge exists if its weights add up to more than 0, and the graph is
  /// unweighted.
  bool has_removals = false;
};

/// A Tally counts the self-loops and the repeated edges that the rules have met.
struct Tally {
  std::uint64_t self_loops = 0;
  std::uint64_t duplicates = 0;

  Tally& operator+=(const Tally& other) {
    self_loops += other.self_loops;
    duplicates += other.duplicates;
    return *this;
  }
};

/// Real graphs are skewed, so a large one needs smaller chunks than a model to keep all threads
/// busy.
std::uint64_t given_chunk_nodes(std::uint64_t nodes, std::uint64_t edges);

/// GivenRows are rows as a user gave them, to which the rules are applied whenever they are read.
class GivenRows : public RowSource {
 public:
  void read(std::uint64_t chunk, Rows& rows) const final;
  /// Adds up the chunks that have been read so far. Rows of another kind have no tally.
  static Tally tally_of(const RowSource& rows);

 protected:
  GivenRows(std::uint64_t nodes, std::uint64_t edges, bool weighted, EdgeRules rules);

  /// Fills in the chunk's edges, each row in the order in which it was given.
  virtual void gather(std::uint64_t chunk, Rows& rows) const = 0;
  void set_largest_chunk(std::uint64_t edges);

 private:
  EdgeRules rules_;
  mutable std::vector<Tally> tallies_;
};

}  // namespace pagerank::detail
