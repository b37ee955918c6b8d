#include "graph/src/ingest/edge_rows.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/src/parallel.hpp"

namespace pagerank::detail {
namespace {

Locality locality_of(const EdgeLog& log, std::uint64_t nodes, Team& team) {
  std::vector<std::uint64_t> ends;
  ends.reserve(log.blocks().size());
  for (const EdgeLog::Block& block : log.blocks())
    ends.push_back((ends.empty() ? 0 : ends.back()) + block.size());
  const auto edge_at = [&](std::uint64_t edge) {
    const auto end = std::ranges::upper_bound(ends, edge);
    const EdgeLog::Block& block = log.blocks()[end - ends.begin()];
    return block.edge(block.size() - (*end - edge));
  };
  return sample_locality(nodes, log.edges(), edge_at, team);
}

/// Tells whether the nodes are sorted. Unlike std::is_sorted it never stops early, and so becomes
/// vector code.
bool ascend(std::span<const Node> nodes) {
  return with_wide_vectors([nodes] {
    std::uint32_t descents = 0;
    for (std::size_t i = 1; i < nodes.size(); ++i) descents |= nodes[i] < nodes[i - 1] ? 1 : 0;
    return descents == 0;
  });
}

}  // namespace

EdgeRows::EdgeRows(EdgeLog log, std::uint64_t nodes, EdgeRules rules, int threads,
                   std::uint64_t reading_bytes, Team& team)
    : GivenRows(nodes, team.sum(log.edges()), log.weighted(), rules),
      log_(std::move(log)),
      indexes_(log_.blocks().size()) {
  shape_.held_bytes = log_.resident_bytes();
  shape_.reading_bytes = reading_bytes;
  shape_.locality = locality_of(log_, nodes, team);
  parallel_for(indexes_.size(), threads_for(log_.edges(), threads),
               [&](std::size_t block, int) { sort_block(block); });

  edges_by_chunk_.resize(shape_.chunks());
  for (const BlockIndex& index : indexes_) {
    for (std::size_t i = 0; i + 1 < index.starts.size(); ++i) {
      edges_by_chunk_[index.first + i] += index.starts[i + 1] - index.starts[i];
    }
    shape_.held_bytes += sizeof index + sizeof(EdgeLog::Block) + 4 * index.starts.size();
  }
  set_largest_chunk(team.largest(std::ranges::max(edges_by_chunk_)));
}

void EdgeRows::sort_block(std::size_t block_number) {
  EdgeLog::Block& block = log_.blocks()[block_number];
  block.high = {};
  const std::size_t count = block.size();
  if (count == 0) return;
  Buffer<Node> source_scratch;
  const std::span<const Node> sources = block.low.read(block.sources(), source_scratch);
  const int shift = std::countr_zero(shape_.chunk_nodes);
  BlockIndex& index = indexes_[block_number];
  index.by_source = ascend(sources);
  const auto [least, most] =
      index.by_source ? std::pair(sources.front(), sources.back()) : bounds_of(sources);
  index.first = least >> shift;
  index.starts.assign((most >> shift) - index.first + 2, 0);
  if (index.by_source) {
    for (std::size_t i = 1; i < index.starts.size(); ++i) {
      const auto end = std::ranges::lower_bound(sources, (index.first + i) << shift);
      index.starts[i] = static_cast<std::uint32_t>(end - sources.begin());
    }
    return;
  }
  if (index.starts.size() == 2) return void(index.starts[1] = static_cast<std::uint32_t>(count));

  const auto place_of = [shift, first = index.first](Node source) {
    return (source >> shift) - first;
  };
  std::uint32_t* const counts = &index.starts[1];
#pragma GCC unroll 4
  for (const Node source : sources) ++counts[place_of(source)];
  std::partial_sum(index.starts.begin(), index.starts.end(), index.starts.begin());

  Buffer<Node> target_scratch;
  Buffer<double> weight_scratch;
  const Node* const targets = block.low.read(block.targets(), target_scratch).data();
  const auto weights =
      log_.weighted() ? block.weights.read(block.edges, weight_scratch) : std::span<double>();
  const Buffer<Node> sorted_ids(2 * count);
  const Buffer<double> sorted_weights(weights.size());
  Node* const sorted = sorted_ids.data();
  double* const placed_weights = sorted_weights.data();
  std::vector<std::uint32_t> next = index.starts;
  scatter(
      count,
      [&, cursors = next.data()](std::size_t edge) { return cursors[place_of(sources[edge])]++; },
      [=](std::size_t edge, std::size_t place) {
        sorted[place] = sources[edge];
        sorted[count + place] = targets[edge];
        if (!weights.empty()) placed_weights[place] = weights[edge];
      });
  block.low.write(block.id_range().begin, sorted_ids.span());
  if (log_.weighted()) block.weights.write(block.edges.begin, sorted_weights.span());
}

template <class Visit>
void EdgeRows::for_each_part_of(std::uint64_t chunk, Visit visit) const {
  for (std::size_t block = 0; block < indexes_.size(); ++block) {
    const BlockIndex& index = indexes_[block];
    if (chunk < index.first || chunk - index.first + 1 >= index.starts.size()) continue;
    for_each_part({index.starts[chunk - index.first], index.starts[chunk - index.first + 1]},
                  Column<double>::kPartSize, [&](Range part) { visit(block, part); });
  }
}

bool EdgeRows::take_as_rows(std::uint64_t chunk, Rows& rows) const {
  bool in_order = true;
  std::uint64_t edges = 0;
  Node last = 0;
  for_each_part_of(chunk, [&](std::size_t number, Range part) {
    const EdgeLog::Block& block = log_.blocks()[number];
    in_order = in_order && indexes_[number].by_source && block.edge(part.begin).source >= last;
    if (in_order) last = block.edge(part.end - 1).source;
    edges += part.size();
  });
  if (!in_order) return false;

  rows.allocate_edges(edges);
  std::uint16_t* const row_of_edge = rows.edges_to_index().data();
  std::uint32_t* const ends = rows.degrees.data();
  const auto first = static_cast<Node>(rows.sources.begin);
  Buffer<Node> scratch;
  std::size_t edge = 0;
  for_each_part_of(chunk, [&](std::size_t number, Range part) {
    const EdgeLog::Block& block = log_.blocks()[number];
    block.low.copy(block.targets(part), &rows.destinations[edge]);
    if (rows.weighted) block.weights.copy(block.weight_range(part), &rows.weights[edge]);
    with_wide_vectors([sources = block.low.read(block.sources(part), scratch), first,
                       row = row_of_edge + edge]() mutable {
      for (const Node source : sources) *row++ = static_cast<std::uint16_t>(source - first);
    });
    edge += part.size();
  });
  // A row's last edge has the last word on where it ends. An empty row ends where it starts.
#pragma GCC unroll 4
  for (std::uint32_t i = 0; i < edges; ++i) ends[row_of_edge[i]] = i + 1;
  std::uint32_t start = 0;
  for (std::uint32_t& degree : rows.degrees) {
    const std::uint32_t end = std::max(degree, start);
    degree = end - std::exchange(start, end);
  }
  return true;
}

void EdgeRows::gather(std::uint64_t chunk, Rows& rows) const {
  rows.reset(shape_.chunk(chunk), log_.weighted());
  if (take_as_rows(chunk, rows)) return;
  Buffer<Node> source_scratch;
  Buffer<Node> target_scratch;
  Buffer<double> weight_scratch;
  rows.collect([&](auto add) {
    for_each_part_of(chunk, [&](std::size_t number, Range part) {
      const EdgeLog::Block& block = log_.blocks()[number];
      const Node* sources = block.low.read(block.sources(part), source_scratch).data();
      const Node* targets = block.low.read(block.targets(part), target_scratch).data();
      const double* weights =
          rows.weighted ? block.weights.read(block.weight_range(part), weight_scratch).data()
                        : nullptr;
      for (std::size_t i = 0; i < part.size(); ++i)
        add(sources[i], targets[i], weights != nullptr ? weights[i] : 1);
    });
  });
}

}  // namespace pagerank::detail
