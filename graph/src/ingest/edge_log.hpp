// Edges in the order of their file and with its ids, in blocks that spill to disk.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/src/column.hpp"

namespace pagerank::detail {

/// Edges as a parser finds them.
struct RawEdges {
  std::vector<std::uint64_t> ids;  // Source, destination, source, ...
  std::vector<double> weights;

  void add(std::uint64_t source, std::uint64_t destination) {
    ids.push_back(source);
    ids.push_back(destination);
  }
  [[nodiscard]] std::size_t size() const { return ids.size() / 2; }
  void clear() {
    ids.clear();
    weights.clear();
  }
};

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
    void read_wide_ids(std::vector<std::uint64_t>& ids) const;
    void write_ids(std::span<const std::uint64_t> ids) const;
  };

  EdgeLog(bool weighted, std::uint64_t memory_limit, std::string work_dir)
      : weighted_(weighted), memory_limit_(memory_limit), work_dir_(std::move(work_dir)) {}

  /// One block for each piece, in order.
  void append(std::span<const RawEdges> pieces, int threads);

  [[nodiscard]] std::vector<Block>& blocks() { return blocks_; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] bool weighted() const { return weighted_; }
  [[nodiscard]] std::uint64_t edges() const { return edges_; }
  [[nodiscard]] std::uint64_t largest_id() const { return largest_id_; }
  [[nodiscard]] std::uint64_t resident_bytes() const { return resident_bytes_; }

 private:
  Block make_block(std::uint64_t count, bool wide);

  bool weighted_;
  std::uint64_t memory_limit_;
  std::string work_dir_;
  std::vector<Block> blocks_;
  Block on_disk_;
  std::uint64_t edges_ = 0;
  std::uint64_t largest_id_ = 0;
  std::uint64_t resident_bytes_ = 0;
};

}  // namespace pagerank::detail
