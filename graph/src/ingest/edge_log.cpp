#include "graph/src/ingest/edge_log.hpp"

#include <bit>
#include <utility>

#include "base/src/parallel.hpp"
#include "graph/src/matrix/building/rows.hpp"

namespace pagerank::detail {
namespace {

/// Copying a piece shows the bounds of its ids, whether they fit 32 bits, and whether its weights
/// are valid.
struct Copied {
  std::pair<std::uint64_t, std::uint64_t> bounds{UINT64_MAX, 0};
  bool narrow = true;
  bool sound_weights = true;
};

/// Copies a piece into its block, all but the upper halves of the ids.
Copied copy_piece(const EdgeColumns& piece, const EdgeLog::Block& block) {
  Copied copied;
  if (piece.size() == 0) return copied;
  Buffer<std::uint32_t> id_scratch;
  const std::span<std::uint32_t> ids = block.low.stage(block.id_range(), id_scratch);
  // The two columns are often interleaved, so the second is read while the first is in the cache.
  for_each_part({0, piece.size()}, 1024, [&](Range edges) {
    const EdgeColumns part = piece.part(edges);
    copied.narrow &= IntegerReader::narrow(part.sources, &ids[edges.begin]);
    copied.narrow &= IntegerReader::narrow(part.targets, &ids[piece.size() + edges.begin]);
  });
  copied.bounds = bounds_of<std::uint32_t>(ids);
  block.low.write(block.id_range().begin, ids);
  if (piece.weights.empty()) return copied;
  Buffer<double> weight_scratch;
  const std::span<double> weights = block.weights.stage(block.edges, weight_scratch);
  copied.sound_weights = copy_weights(piece.weights, weights.data());
  block.weights.write(block.edges.begin, weights);
  return copied;
}

/// Copies both halves of a piece's ids into its block, and returns the least and the greatest id.
std::pair<std::uint64_t, std::uint64_t> copy_wide_ids(const EdgeColumns& piece,
                                                      const EdgeLog::Block& block) {
  const Buffer<std::uint64_t> ids(2 * piece.size());
  std::uint64_t* next = ids.data();
  for (const Integers& column : {piece.sources, piece.targets}) {
    IntegerReader::visit(column, [&](auto id_at) {
      for (std::size_t i = 0; i < column.size(); ++i) *next++ = id_at(i);
    });
  }
  block.write_ids(ids.span());
  return bounds_of<std::uint64_t>(ids.span());
}

}  // namespace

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

template <class T>
Column<T> EdgeLog::make_column(Range range, Column<T>& shared) {
  const std::uint64_t bytes = range.size() * sizeof(T);
  if (resident_bytes_ + bytes > memory_limit_) {
    if (shared.range().empty()) shared = Column<T>({0, UINT64_MAX}, File::scratch(work_dir_));
    return shared;
  }
  resident_bytes_ += bytes;
  // The blocks of a large log share huge pages, which are much quicker to come by than small ones.
  if (resident_bytes_ < kHugePage) return Column<T>(range);
  // What is left at the end of an arena's block is wasted, so that must be a small part of it.
  const std::uint64_t wanted = std::max<std::uint64_t>(8 * kHugePage, std::bit_ceil(32 * bytes));
  if (!memory_ || memory_->block_bytes() < wanted) memory_ = std::make_shared<Arena>(wanted);
  return {range, memory_->take_buffer<T>(range.size())};
}

bool EdgeLog::append(std::span<const EdgeColumns> pieces, int threads) {
  const std::uint64_t edges_before = edges_;
  for (const EdgeColumns& piece : pieces) {
    Block& block = blocks_.emplace_back();
    block.edges = {edges_, edges_ + piece.size()};
    edges_ += piece.size();
    block.low = make_column(block.id_range(), on_disk_.low);
    if (weighted_) block.weights = make_column(block.edges, on_disk_.weights);
  }
  const std::span<Block> blocks = std::span(blocks_).last(pieces.size());
  std::vector<Copied> copied(pieces.size());
  threads = threads_for(edges_ - edges_before, threads);
  parallel_for(pieces.size(), threads, [&](std::size_t piece, int) {
    copied[piece] = copy_piece(pieces[piece], blocks[piece]);
  });

  std::vector<std::size_t> wide;
  for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
    if (copied[piece].narrow) continue;
    blocks[piece].high = make_column(blocks[piece].id_range(), on_disk_.high);
    wide.push_back(piece);
  }
  parallel_for(wide.size(), threads, [&](std::size_t item, int) {
    copied[wide[item]].bounds = copy_wide_ids(pieces[wide[item]], blocks[wide[item]]);
  });
  for (const Copied& piece : copied) {
    smallest_id_ = std::min(smallest_id_, piece.bounds.first);
    largest_id_ = std::max(largest_id_, piece.bounds.second);
  }
  return std::ranges::all_of(copied, &Copied::sound_weights);
}

void EdgeLog::remove(std::size_t block) {
  const Block removed = std::exchange(blocks_[block], {});
  removed_edges_ += removed.size();
  resident_bytes_ -= removed.low.resident_bytes() + removed.high.resident_bytes() +
                     removed.weights.resident_bytes();
}

void EdgeLog::for_each_edge(
    const std::function<void(std::uint64_t, std::uint64_t, double)>& visit) const {
  std::vector<std::uint64_t> ids;
  Buffer<double> scratch;
  for (const Block& block : blocks_) {
    block.read_ids(ids);
    const auto weights = weighted_ ? block.weights.read(block.edges, scratch) : std::span<double>();
    for (std::size_t edge = 0; edge < block.size(); ++edge)
      visit(ids[edge], ids[block.size() + edge], weighted_ ? weights[edge] : 1);
  }
}

}  // namespace pagerank::detail
