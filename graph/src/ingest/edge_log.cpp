#include "graph/src/ingest/edge_log.hpp"

#include <utility>

#include "base/src/parallel.hpp"

namespace pagerank::detail {

void EdgeLog::Block::read_ids(std::vector<std::uint64_t>& ids) const {
  Buffer<std::uint32_t> scratch;
  const auto lows = low.read(id_range(), scratch);
  ids.assign(lows.begin(), lows.end());
  if (!wide()) return;
  const auto highs = high.read(id_range(), scratch);
  for (std::size_t i = 0; i < ids.size(); ++i) ids[i] |= std::uint64_t{highs[i]} << 32;
}

void EdgeLog::Block::write_ids(std::span<const std::uint64_t> ids) const {
  Buffer<std::uint32_t> scratch;
  for (const auto& [column, shift] : {std::pair{&low, 0}, std::pair{&high, 32}}) {
    if (column->range().empty()) continue;
    const auto halves = column->stage(id_range(), scratch);
    for (std::size_t i = 0; i < ids.size(); ++i) {
      halves[i] = static_cast<std::uint32_t>(ids[i] >> shift);
    }
    column->write(id_range().begin, halves);
  }
}

std::uint64_t EdgeLog::bytes_for(std::uint64_t count, bool wide) const {
  return count * (8 + (wide ? 8 : 0) + (weighted_ ? 8 : 0));
}

EdgeLog::Block EdgeLog::make_block(std::uint64_t count, bool wide) {
  Block block;
  block.edges = {edges_, edges_ + count};
  edges_ += count;
  const std::uint64_t bytes = bytes_for(count, wide);
  const bool resident = resident_bytes_ + bytes <= memory_limit_;
  if (resident) resident_bytes_ += bytes;
  const auto place = [&]<class T>(Range range, Column<T>& shared) {
    if (resident) return Column<T>(range);
    if (shared.range().empty()) shared = Column<T>({0, UINT64_MAX}, File::scratch(work_dir_));
    return shared;
  };
  block.low = place(block.id_range(), on_disk_.low);
  if (wide) block.high = place(block.id_range(), on_disk_.high);
  if (weighted_) block.weights = place(block.edges, on_disk_.weights);
  return block;
}

void EdgeLog::append(std::span<const RawEdges> pieces, int threads) {
  std::vector<std::uint64_t> smallest(pieces.size());
  std::vector<std::uint64_t> largest(pieces.size());
  parallel_for(pieces.size(), threads, [&](std::size_t piece, int) {
    std::uint64_t least = UINT64_MAX;
    std::uint64_t most = 0;
    for (const std::uint64_t id : pieces[piece].ids) {
      least = std::min(least, id);
      most = std::max(most, id);
    }
    smallest[piece] = least;
    largest[piece] = most;
  });
  const std::size_t first = blocks_.size();
  for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
    smallest_id_ = std::min(smallest_id_, smallest[piece]);
    largest_id_ = std::max(largest_id_, largest[piece]);
    blocks_.push_back(make_block(pieces[piece].size(), largest[piece] > UINT32_MAX));
  }
  parallel_for(pieces.size(), threads, [&](std::size_t piece, int) {
    const Block& block = blocks_[first + piece];
    block.write_ids(pieces[piece].ids);
    if (weighted_) block.weights.write(block.edges.begin, pieces[piece].weights);
  });
}

void EdgeLog::append(std::span<const std::uint32_t> ids, std::span<const double> weights) {
  const Block& block = blocks_.emplace_back(make_block(ids.size() / 2, false));
  block.low.write(block.id_range().begin, ids);
  if (weighted_) block.weights.write(block.edges.begin, weights);
}

void EdgeLog::remove(std::size_t block) {
  const Block removed = std::exchange(blocks_[block], {});
  removed_edges_ += removed.edges.size();
  if (removed.low.in_memory()) resident_bytes_ -= bytes_for(removed.edges.size(), removed.wide());
}

void EdgeLog::for_each_edge(
    const std::function<void(std::uint64_t, std::uint64_t, double)>& visit) const {
  std::vector<std::uint64_t> ids;
  Buffer<double> scratch;
  for (const Block& block : blocks_) {
    block.read_ids(ids);
    const auto weights = weighted_ ? block.weights.read(block.edges, scratch) : std::span<double>();
    for (std::size_t edge = 0; edge < block.edges.size(); ++edge)
      visit(ids[2 * edge], ids[2 * edge + 1], weighted_ ? weights[edge] : 1);
  }
}

}  // namespace pagerank::detail
