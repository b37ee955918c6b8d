// Turns the log of edges into rows by source, merging repeats on the way.
#pragma once

#include <atomic>
#include <vector>

#include "base/src/team.hpp"
#include "graph/src/ingest/edge_log.hpp"
#include "graph/src/matrix/rows.hpp"

namespace pagerank::detail {

struct EdgeRules {
  bool count_duplicates = false;
  bool drop_self_loops = false;
  bool has_removals = false;  // An edge exists if its weights add up to more than 0, and has none.
};

/// Serves a renumbered log as rows. Each block is sorted by chunk where it lies, in memory or on
/// disk, and a chunk's rows are gathered from all of the blocks when they are asked for.
class EdgeRows : public RowSource {
 public:
  struct Tally {
    std::uint64_t self_loops = 0;
    std::uint64_t duplicates = 0;

    Tally& operator+=(const Tally& other) {
      self_loops += other.self_loops;
      duplicates += other.duplicates;
      return *this;
    }
  };

  /// Where the log is parted among a team, each process can read only the chunks that it builds.
  EdgeRows(EdgeLog log, std::uint64_t nodes, EdgeRules rules, int threads,
           std::uint64_t reading_bytes, Team& team);

  void read(std::uint64_t chunk, Rows& rows) const override;
  /// What the rules met in the chunks read so far. Nothing, for rows of another kind.
  static Tally tally_of(const RowSource& rows);

 private:
  /// A block's edges from chunk `first + i` are starts[i] to starts[i + 1].
  struct BlockIndex {
    std::uint64_t first = 0;
    std::uint64_t local_edges = 0;
    std::vector<std::uint32_t> starts;
  };

  void sort_block(std::size_t block);
  [[nodiscard]] Range edges_of(std::size_t block, std::uint64_t chunk) const;
  Tally apply_rules(Rows& rows) const;

  EdgeLog log_;
  EdgeRules rules_;
  std::vector<BlockIndex> indexes_;
  mutable std::vector<Tally> tallies_;
};

}  // namespace pagerank::detail
