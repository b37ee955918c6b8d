// Edges in the order of their file and with its ids, in blocks that spill to disk.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "base/src/column.hpp"
#include "graph/src/ingest/raw_edges.hpp"

namespace pagerank::detail {

/// Every edge read so far, in blocks that go to scratch files once memory is used up.
class EdgeLog {
 public:
  /// Threads may use different blocks at once.
  struct Block {
    Range edges;
    Column<std::uint32_t> low;   // Of each id.
    Column<std::uint32_t> high;  // Only if some id needs it.
    Column<double> weights;

    [[nodiscard]] Range id_range() const { return {2 * edges.begin, 2 * edges.end}; }
    [[nodiscard]] bool wide() const { return !high.range().empty(); }
    void read_ids(std::vector<std::uint64_t>& ids) const;
    void write_ids(std::span<const std::uint64_t> ids) const;
  };

  EdgeLog(bool weighted, std::uint64_t memory_limit, std::string work_dir)
      : weighted_(weighted), memory_limit_(memory_limit), work_dir_(std::move(work_dir)) {}

  /// One block for each piece, in order.
  void append(std::span<const RawEdges> pieces, int threads);
  /// One block, of ids that fit in 32 bits.
  void append(std::span<const std::uint32_t> ids, std::span<const double> weights);
  /// Leaves an empty block in its place.
  void remove(std::size_t block);
  /// Calls `visit(source, destination, weight)`, in order.
  void for_each_edge(const std::function<void(std::uint64_t, std::uint64_t, double)>& visit) const;

  [[nodiscard]] std::vector<Block>& blocks() { return blocks_; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] bool weighted() const { return weighted_; }
  [[nodiscard]] std::uint64_t edges() const { return edges_ - removed_edges_; }
  [[nodiscard]] std::uint64_t smallest_id() const { return smallest_id_; }
  [[nodiscard]] std::uint64_t largest_id() const { return largest_id_; }
  [[nodiscard]] std::uint64_t resident_bytes() const { return resident_bytes_; }

 private:
  [[nodiscard]] std::uint64_t bytes_for(std::uint64_t count, bool wide) const;
  Block make_block(std::uint64_t count, bool wide);

  bool weighted_;
  std::uint64_t memory_limit_;
  std::string work_dir_;
  std::vector<Block> blocks_;
  Block on_disk_;
  std::uint64_t edges_ = 0;
  std::uint64_t removed_edges_ = 0;
  std::uint64_t smallest_id_ = UINT64_MAX;
  std::uint64_t largest_id_ = 0;
  std::uint64_t resident_bytes_ = 0;
};

}  // namespace pagerank::detail
