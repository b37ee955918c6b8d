// The log keeps edges in the order of their file, and with the file's ids.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "base/src/column.hpp"
#include "graph/src/ingest/integers.hpp"

namespace pagerank::detail {

/// An EdgeLog holds every edge read so far, in blocks that go to scratch files once memory is used
/// up.
class EdgeLog {
 public:
  /// A block holds all of its sources, and then all of its targets. Threads may use different
  /// blocks at once.
  struct Block {
    Range edges;
    Column<std::uint32_t> low;   // These are the lower 32 bits of each id.
    Column<std::uint32_t> high;  // The upper 32 bits are kept only if some id needs them.
    Column<double> weights;

    [[nodiscard]] std::uint64_t size() const { return edges.size(); }
    [[nodiscard]] Range id_range() const { return {2 * edges.begin, 2 * edges.end}; }
    /// The next functions tell where the columns hold some edges, which count from the start of the
    /// block.
    [[nodiscard]] Range sources(Range part) const { return part.shifted(2 * edges.begin); }
    [[nodiscard]] Range targets(Range part) const { return sources(part).shifted(size()); }
    [[nodiscard]] Range weight_range(Range part) const { return part.shifted(edges.begin); }
    [[nodiscard]] Range sources() const { return sources({0, size()}); }
    [[nodiscard]] Range targets() const { return targets({0, size()}); }
    /// The block's ids must have been replaced by nodes.
    [[nodiscard]] Edge edge(std::uint64_t index) const {
      return {low.get(sources().begin + index), low.get(targets().begin + index)};
    }

    [[nodiscard]] bool wide() const { return !high.range().empty(); }
    void read_ids(std::vector<std::uint64_t>& ids) const;
    void write_ids(std::span<const std::uint64_t> ids) const;
  };

  EdgeLog(bool weighted, std::uint64_t memory_limit, std::string work_dir)
      : weighted_(weighted), memory_limit_(memory_limit), work_dir_(std::move(work_dir)) {}

  /// Makes one block for each piece, in order. Returns whether all weights are finite and not
  /// negative.
  bool append(std::span<const EdgeColumns> pieces, int threads);
  /// Removes a block, and leaves an empty one in its place.
  void remove(std::size_t block);
  /// Calls `visit(source, destination, weight)` for each edge, in order.
  void for_each_edge(const std::function<void(std::uint64_t, std::uint64_t, double)>& visit) const;

  [[nodiscard]] std::vector<Block>& blocks() { return blocks_; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] bool weighted() const { return weighted_; }
  [[nodiscard]] std::uint64_t edges() const { return edges_ - removed_edges_; }
  [[nodiscard]] std::uint64_t smallest_id() const { return smallest_id_; }
  [[nodiscard]] std::uint64_t largest_id() const { return largest_id_; }
  [[nodiscard]] std::uint64_t resident_bytes() const { return resident_bytes_; }

 private:
  /// The column is in memory while the limit allows, and otherwise in the file `shared`.
  template <class T>
  Column<T> make_column(Range range, Column<T>& shared);

  bool weighted_;
  std::uint64_t memory_limit_;
  std::string work_dir_;
  std::vector<Block> blocks_;
  std::shared_ptr<Arena> memory_;
  Block on_disk_;
  std::uint64_t edges_ = 0;
  std::uint64_t removed_edges_ = 0;
  std::uint64_t smallest_id_ = UINT64_MAX;
  std::uint64_t largest_id_ = 0;
  std::uint64_t resident_bytes_ = 0;
};

}  // namespace pagerank::detail
