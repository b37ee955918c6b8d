#include "graph/src/ingest/edge_rows.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/src/parallel.hpp"
#include "graph/src/matrix/row_set.hpp"

namespace pagerank::detail {
namespace {

/// Whether the edge finds its ranks in the cache: its ends are near each other, or, as in a star,
/// next to those of an edge just before it.
bool is_local(const std::uint32_t* ids, std::size_t edge) {
  const auto near = [](Node a, Node b, Node reach) { return a - b + reach < 2 * reach; };
  const Node* ends = ids + 2 * edge;
  const auto follows = [&](const Node* other) {
    return static_cast<int>(near(ends[0], other[0], 2)) &
           static_cast<int>(near(ends[1], other[1], 2));
  };
  const int followed = edge < 2 ? 0 : follows(ends - 2) | follows(ends - 4);
  return (static_cast<int>(near(ends[0], ends[1], 16384)) | followed) != 0;
}

/// Scaling a row by a power of two changes no rank, and keeps its sum and single precision in
/// range.
void tame_weights(std::span<double> row) {
  const double largest = row.empty() ? 0 : *std::max_element(row.begin(), row.end());
  if (largest == 0 || (largest > 1e-15 && largest < 1e15)) return;
  const int exponent = std::ilogb(largest);
  for (double& weight : row) weight = std::ldexp(weight, -exponent);
}

void drop_removed_edges(Rows& rows) {
  std::uint64_t edge = 0;
  rows.edges = 0;
  for (std::uint32_t& degree : rows.degrees) {
    for (const std::uint64_t end = edge + std::exchange(degree, 0); edge < end; ++edge) {
      if (rows.weights[edge] <= 0) continue;
      rows.destinations[rows.edges++] = rows.destinations[edge];
      ++degree;
    }
  }
  rows.weighted = false;
}

}  // namespace

EdgeRows::EdgeRows(EdgeLog log, std::uint64_t nodes, EdgeRules rules, int threads,
                   std::uint64_t reading_bytes, Team& team)
    : log_(std::move(log)), rules_(rules), indexes_(log_.blocks().size()) {
  const std::uint64_t edges = team.sum(log_.edges());
  shape_ = {.nodes = nodes,
            .edges = edges,
            .weighted = log_.weighted() && !rules.has_removals,
            .chunk_nodes = chunk_nodes_for(nodes, edges),
            .held_bytes = log_.resident_bytes(),
            .reading_bytes = reading_bytes};
  parallel_for(indexes_.size(), threads, [&](std::size_t block, int) { sort_block(block); });

  std::vector<std::uint64_t> chunk_edges(shape_.chunks());
  std::uint64_t local_edges = 0;
  for (const BlockIndex& index : indexes_) {
    local_edges += index.local_edges;
    for (std::size_t i = 0; i + 1 < index.starts.size(); ++i) {
      chunk_edges[index.first + i] += index.starts[i + 1] - index.starts[i];
    }
    shape_.held_bytes += sizeof index + sizeof(EdgeLog::Block) + 4 * index.starts.size();
  }
  shape_.chunk_edges = team.largest(std::ranges::max(chunk_edges));
  shape_.worker_bytes = kMiB + shape_.chunk_edges * (rules.has_removals ? 11 : 2);
  shape_.local = team.sum(local_edges) >= shape_.edges / 10 * 8;
  tallies_.resize(shape_.chunks());
}

void EdgeRows::sort_block(std::size_t block_number) {
  EdgeLog::Block& block = log_.blocks()[block_number];
  block.high = {};
  const std::size_t count = block.edges.size();
  if (count == 0) return;
  Buffer<std::uint32_t> id_scratch;
  const auto ids = block.low.read(block.id_range(), id_scratch);
  const int shift = std::countr_zero(shape_.chunk_nodes);
  Node least = UINT32_MAX;
  Node most = 0;
  bool sorted = true;
  std::uint64_t local_edges = 0;
  for (std::size_t edge = 0; edge < count; ++edge) {
    const Node chunk = ids[2 * edge] >> shift;
    sorted = sorted && chunk >= most;
    least = std::min(least, chunk);
    most = std::max(most, chunk);
    local_edges += is_local(ids.data(), edge) ? 1 : 0;
  }
  BlockIndex& index = indexes_[block_number];
  index.local_edges = local_edges;
  index.first = least;
  index.starts.assign(most - least + 2, 0);
  if (sorted) {
    for (std::size_t i = 1; i < index.starts.size(); ++i) {
      Range left{index.starts[i - 1], count};
      while (!left.empty()) {
        const std::uint64_t middle = left.begin + left.size() / 2;
        const bool before = ids[2 * middle] >> shift < least + i;
        left = before ? Range{middle + 1, left.end} : Range{left.begin, middle};
      }
      index.starts[i] = static_cast<std::uint32_t>(left.begin);
    }
    return;
  }
  for (std::size_t edge = 0; edge < count; ++edge) {
    ++index.starts[(ids[2 * edge] >> shift) - least + 1];
  }
  std::partial_sum(index.starts.begin(), index.starts.end(), index.starts.begin());

  Buffer<double> weight_scratch;
  const auto weights =
      log_.weighted() ? block.weights.read(block.edges, weight_scratch) : std::span<double>();
  const Buffer<std::uint32_t> sorted_ids(ids.size());
  const Buffer<double> sorted_weights(weights.size());
  std::vector<std::uint32_t> next = index.starts;
  for (std::size_t edge = 0; edge < count; ++edge) {
    const std::size_t place = next[(ids[2 * edge] >> shift) - least]++;
    std::copy_n(&ids[2 * edge], 2, &sorted_ids[2 * place]);
    prefetch_behind(&sorted_ids[2 * place]);
    if (log_.weighted()) sorted_weights[place] = weights[edge];
  }
  block.low.write(block.id_range().begin, sorted_ids.span());
  if (log_.weighted()) block.weights.write(block.edges.begin, sorted_weights.span());
}

Range EdgeRows::edges_of(std::size_t block, std::uint64_t chunk) const {
  const BlockIndex& index = indexes_[block];
  if (chunk < index.first || chunk - index.first + 1 >= index.starts.size()) return {};
  const std::uint64_t first = log_.blocks()[block].edges.begin;
  return {first + index.starts[chunk - index.first], first + index.starts[chunk - index.first + 1]};
}

void EdgeRows::read(std::uint64_t chunk, Rows& rows) const {
  rows.reset(shape_.chunk(chunk), log_.weighted());
  Buffer<std::uint32_t> id_scratch;
  Buffer<double> weight_scratch;
  rows.collect([&](auto add) {
    for (std::size_t number = 0; number < indexes_.size(); ++number) {
      const EdgeLog::Block& block = log_.blocks()[number];
      for_each_part(edges_of(number, chunk), Column<double>::kPartSize, [&](Range part) {
        const Node* ids = block.low.read({2 * part.begin, 2 * part.end}, id_scratch).data();
        const double* weights =
            log_.weighted() ? block.weights.read(part, weight_scratch).data() : nullptr;
        for (std::size_t i = 0; i < part.size(); ++i) {
          add(ids[2 * i], ids[2 * i + 1], weights != nullptr ? weights[i] : 1);
        }
      });
    }
  });
  tallies_[chunk] = apply_rules(rows);
  if (!rules_.has_removals) return;
  drop_removed_edges(rows);
  tallies_[chunk].duplicates = 0;
}

EdgeRows::Tally EdgeRows::apply_rules(Rows& rows) const {
  RowSet seen(*std::max_element(rows.degrees.begin(), rows.degrees.end()));
  const bool weighted = rows.weighted;
  std::vector<std::uint32_t> edge_in_slot(weighted ? seen.slots() : 0);
  Node* destinations = rows.destinations.data();
  Tally tally;
  std::uint32_t kept = 0;
  std::uint64_t edge = 0;
  auto source = static_cast<Node>(rows.sources.begin);
  for (std::uint32_t& degree : rows.degrees) {
    if (weighted) tame_weights(rows.weights.span().subspan(edge, degree));
    const std::uint32_t row_start = kept;
    seen.next_row();
    for (const std::uint64_t end = edge + degree; edge < end; ++edge) {
      const Node destination = destinations[edge];
      const bool is_new = seen.insert(destination);
      if (destination == source) {
        tally.self_loops += is_new || rules_.count_duplicates || rules_.drop_self_loops ? 1 : 0;
        if (rules_.drop_self_loops) continue;
      }
      tally.duplicates += is_new ? 0 : 1;
      if (is_new || rules_.count_duplicates) {
        if (weighted) rows.weights[edge_in_slot[seen.slot()] = kept] = rows.weights[edge];
        destinations[kept++] = destination;
      } else if (weighted) {
        rows.weights[edge_in_slot[seen.slot()]] += rows.weights[edge];
      }
    }
    degree = kept - row_start;
    ++source;
  }
  rows.edges = kept;
  return tally;
}

EdgeRows::Tally EdgeRows::tally_of(const RowSource& rows) {
  Tally total;
  if (const auto* logged = dynamic_cast<const EdgeRows*>(&rows)) {
    for (const Tally& tally : logged->tallies_) total += tally;
  }
  return total;
}

}  // namespace pagerank::detail
