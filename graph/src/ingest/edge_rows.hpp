// EdgeRows turns the log of edges into rows by source.
#pragma once

#include <vector>

#include "base/src/team.hpp"
#include "graph/src/ingest/edge_log.hpp"
#include "graph/src/ingest/row_rules.hpp"

namespace pagerank::detail {

/// Serves a renumbered log as rows. Edges that came in the order of their sources are rows already.
/// Any other block is sorted by chunk where it lies, in memory or on disk, and a chunk's rows are
/// gathered from all of the blocks when they are asked for.
class EdgeRows : public GivenRows {
 public:
  /// Where the log is parted among a team, each process can read only the chunks that it builds.
  EdgeRows(EdgeLog log, std::uint64_t nodes, EdgeRules rules, int threads,
           std::uint64_t reading_bytes, Team& team);

 private:
  /// A block's edges from chunk `first + i` are starts[i] to starts[i + 1].
  struct BlockIndex {
    std::uint64_t first = 0;
    std::vector<std::uint32_t> starts;
    /// If `by_source` is set, the edges are in the order of their sources, and not only of their
    /// chunks.
    bool by_source = false;
  };

  void sort_block(std::size_t block);
  /// Calls `visit(block, edges)` for the chunk's edges, in parts that are small enough to read.
  template <class Visit>
  void for_each_part_of(std::uint64_t chunk, Visit visit) const;
  void gather(std::uint64_t chunk, Rows& rows) const override;
  /// Fills the rows without sorting if the chunk's edges come in the order of their sources.
  /// Otherwise it does nothing and returns false.
  bool take_as_rows(std::uint64_t chunk, Rows& rows) const;

  EdgeLog log_;
  std::vector<BlockIndex> indexes_;
};

}  // namespace pagerank::detail
