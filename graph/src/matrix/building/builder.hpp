// The one builder is a counting sort of each chunk's edges by tile, which is also by stripe.
#pragma once

#include <functional>
#include <vector>

#include "base/src/column.hpp"
#include "graph/src/matrix/building/rows.hpp"
#include "graph/src/matrix/edge_types/slab.hpp"
#include "graph/src/matrix/planning/plan.hpp"

namespace pagerank::detail {

/// Facts are taken from the rows before they are laid out, so that the verifier can check the
/// layout.
struct Facts {
  std::uint64_t edges = 0;
  std::uint64_t dead_ends = 0;
  std::uint64_t checksum = 0;

  Facts& operator+=(const Facts& other) {
    edges += other.edges;
    dead_ends += other.dead_ends;
    checksum += other.checksum;
    return *this;
  }
};

/// Counts the rows' facts. It also indexes the edges, and gives each row's total weight if the rows
/// have weights.
Facts survey(Rows& rows, std::vector<double>& out_weights);

/// OutLinks hold what each source's rank is divided by: its out-degree or its total weight.
struct OutLinks {
  OutLinks() = default;
  OutLinks(Range nodes, bool with_weights, bool on_disk, const std::string& work_dir)
      : weighted(with_weights), degrees(Column<std::uint32_t>::create(nodes, on_disk, work_dir)) {
    if (weighted) weights = Column<double>::create(nodes, on_disk, work_dir);
  }

  bool weighted = false;
  Column<std::uint32_t> degrees;
  Column<double> weights;
};

/// Lays out chunks, one at a time. Its cost for a chunk does not grow with the number of tiles.
class alignas(kCacheLine) SlabBuilder {
 public:
  using Allocate = std::function<std::span<std::byte>(std::size_t bytes)>;

  explicit SlabBuilder(const Tiling& tiling) : tiles_(tiling.tiles) {}
  /// Rows::index_edges() must have been called on the rows.
  Slab lay_out(const Rows& rows, const Allocate& allocate);
  /// Returns the checksum of the rows that were laid out last. It is taken in the loop that counts
  /// each tile's edges, where the processor would otherwise only wait for the counters.
  [[nodiscard]] std::uint64_t checksum() const { return checksum_; }

 private:
  struct Cursor {
    std::uint32_t next_edge;
    Node tile_begin;
  };

  template <bool kWeighted>
  void count_edges(const Rows& rows);
  template <bool kWeighted>
  void place_edges(const Rows& rows, const Slab& slab);

  Partition tiles_;
  std::vector<Cursor> cursors_;
  std::vector<std::uint32_t> used_tiles_;
  std::uint64_t checksum_ = 0;
};

using UseRows = std::function<void(std::uint64_t chunk, const Rows& rows, int worker)>;

/// Reads `chunks` in parallel, fills in their part of `out_links`, and hands each to `use`.
Facts survey_chunks(const RowSource& source, Range chunks, const Plan& plan,
                    const OutLinks& out_links, const UseRows& use);

/// Reads `chunks` in parallel, fills in their part of `out_links`, and hands each one's slab to
/// `use`. The slabs are built in the memory that `allocate(bytes, worker)` gives.
Facts build_slabs(
    const RowSource& source, Range chunks, const Plan& plan, const OutLinks& out_links,
    const std::function<std::span<std::byte>(std::size_t bytes, int worker)>& allocate,
    const std::function<void(std::uint64_t chunk, const Slab& slab)>& use);

/// Builds `chunks` in parallel and hands the slabs to `consume` in order, on this thread.
/// Only one slab a thread is in memory.
Facts build_streaming(const RowSource& source, Range chunks, const Plan& plan,
                      const OutLinks& out_links, const char* phase,
                      const std::function<void(const Slab&)>& consume);

}  // namespace pagerank::detail
