#include "graph/src/matrix/in_links.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "base/src/parallel.hpp"
#include "graph/src/matrix/rows.hpp"
#include "graph/src/matrix/waves.hpp"

namespace pagerank::detail {
namespace {

constexpr std::size_t kLanes = InLinks::kLanes;

/// Packs one tile at a time.
class TilePacker {
 public:
  TilePacker(const Batch& batch, const Partition& tiles, Node fresh_bit, bool backwards,
             Arena& memory)
      : batch_(batch),
        tiles_(tiles),
        fresh_bit_(fresh_bit),
        backwards_(backwards),
        memory_(memory) {}

  /// `earlier` are the nodes of the waves before this tile's.
  InLinks::Tile pack(std::uint64_t tile, Range earlier, const Column<std::uint32_t>& out_degrees) {
    nodes_ = tiles_.range(tile);
    cells_ = batch_.runs(tile, {0, batch_.slabs().size()});
    const auto self_loops = count_edges();
    const std::span<std::uint16_t> order = take<std::uint16_t>(nodes_.size());
    const std::size_t live_nodes = order_rows(out_degrees.read(nodes_, out_degrees_).data(), order);
    Draft live = draft(order.first(live_nodes));
    Draft dead_ends = draft(order.subspan(live_nodes));
    Node* const sources = scratch_.room(live.slots + dead_ends.slots).data();
    std::fill_n(sources, live.slots + dead_ends.slots, static_cast<Node>(tiles_.nodes()));
    open_lanes(live, sources);
    open_lanes(dead_ends, sources + live.slots);
    place_sources(earlier);
    return {finish(live, sources), finish(dead_ends, sources + live.slots), self_loops};
  }

 private:
  /// Rows whose hubs have no runs yet.
  struct Draft {
    std::span<const std::uint16_t> rows;
    std::size_t hubs;
    std::span<std::uint32_t> counts;
    std::uint64_t slots = 0;
    std::uint64_t edges = 0;
  };

  /// Where in the scratch space a destination's next source goes.
  struct Lane {
    std::uint64_t place_and_stride;  // 16 * place + stride.

    std::uint64_t take() {
      return std::exchange(place_and_stride, place_and_stride + place_and_stride % 16 * 16) / 16;
    }
  };

  template <class T>
  std::span<T> take(std::size_t count) {
    return {reinterpret_cast<T*>(memory_.take(count * sizeof(T)).data()), count};
  }

  /// Calls `visit(source, destination)`. Both count from the start of the tile, modulo 2^32.
  template <class Visit>
  void for_each_link(Visit visit) const {
    for (const Batch::Run& cell : cells_) {
      const Slab slab = batch_.slabs()[cell.slab];
      const auto first = static_cast<Node>(slab.source_range.begin - nodes_.begin);
      for (std::size_t edge = cell.begin, end = cell.end; edge < end; ++edge) {
        visit(first + slab.sources[edge], Node{slab.destinations[edge]});
      }
    }
  }

  /// Sets the in-degrees, without the self-loops that it returns.
  std::span<const std::uint16_t> count_edges() {
    degrees_.assign(nodes_.size(), 0);
    last_sources_.assign(nodes_.size(), 0);
    std::vector<std::uint16_t> loops;
    std::uint64_t edges = 0;
    std::uint64_t consecutive = 0;
    for_each_link(
        [&, degrees = degrees_.data(), last = last_sources_.data()](Node source, Node node) {
          if (source == node) [[unlikely]] {
            loops.push_back(static_cast<std::uint16_t>(node));
            return;
          }
          ++degrees[node];
          ++edges;
          consecutive += std::exchange(last[node], source) + 1 == source ? 1 : 0;
        });
    has_runs_ = consecutive > edges / 2;
    const auto kept = take<std::uint16_t>(loops.size());
    std::ranges::copy(loops, kept.begin());
    return kept;
  }

  /// Puts the live nodes before the dead ends, and returns their number. It takes a counting sort
  /// for the many small degrees, and a comparison sort for the few large ones.
  std::size_t order_rows(const std::uint32_t* out_degrees, std::span<std::uint16_t> order) const {
    constexpr std::uint32_t kBuckets = 128;
    const auto bucket = [&](std::size_t node) {
      return (out_degrees[node] == 0 ? kBuckets : 0) + kBuckets - 1 -
             std::min(degrees_[node], kBuckets - 1);
    };
    std::array<std::uint32_t, 2 * kBuckets + 1> next{};
    for (std::size_t node = 0; node < order.size(); ++node) ++next[bucket(node) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (std::size_t turn = 0; turn < order.size(); ++turn) {
      const std::size_t node = backwards_ ? order.size() - 1 - turn : turn;
      order[next[bucket(node)]++] = static_cast<std::uint16_t>(node);
    }
    const auto before = [&](auto a, auto b) {
      return std::pair(degrees_[b], a) < std::pair(degrees_[a], b);
    };
    const std::size_t live = next[kBuckets - 1];
    std::sort(order.data(), order.data() + next[0], before);
    std::sort(order.data() + live, order.data() + next[kBuckets], before);
    return live;
  }

  /// As few as leave whole groups, of which the first needs little padding.
  [[nodiscard]] std::size_t count_hubs(std::span<const std::uint16_t> rows) const {
    // Runs are much cheaper than steps. And a float that takes over a thousand terms drifts.
    const std::uint32_t most_steps = has_runs_ ? 24 : 1024;
    constexpr std::uint32_t kMostSpread = 16;
    std::size_t hubs = rows.size() % kLanes;
    while (hubs < rows.size() &&
           degrees_[rows[hubs]] >
               std::min(most_steps, degrees_[rows[hubs + kLanes - 1]] + kMostSpread)) {
      hubs += kLanes;
    }
    return hubs;
  }

  /// Neighbours tend to link to each other, and in a Gauss-Seidel sweep the lanes of one group do
  /// not see each other's news. So rows of equal degree are dealt out lane by lane.
  void spread_over_lanes(std::span<std::uint16_t> rows) const {
    const std::vector<std::uint16_t> sorted(rows.begin(), rows.end());
    for (std::size_t first = 0, end = 0; first < rows.size(); first = end) {
      end = first + kLanes;
      while (end < rows.size() && degrees_[sorted[end + kLanes - 1]] == degrees_[sorted[first]]) {
        end += kLanes;
      }
      const std::size_t groups = (end - first) / kLanes;
      for (std::size_t i = 0; i < end - first; ++i) {
        rows[first + i] = sorted[first + i % kLanes * groups + i / kLanes];
      }
    }
  }

  Draft draft(std::span<std::uint16_t> rows) {
    const std::size_t hubs = count_hubs(rows);
    spread_over_lanes(rows.subspan(hubs));
    Draft made{rows, hubs, take<std::uint32_t>(2 * hubs + (rows.size() - hubs) / kLanes)};
    auto count = made.counts.begin() + 2 * hubs;
    for (std::size_t row = 0; row < hubs; ++row)
      made.slots += round_up(degrees_[rows[row]], kLanes);
    for (std::size_t row = hubs; row < rows.size(); row += kLanes) {
      made.slots += kLanes * (*count++ = degrees_[rows[row]]);
    }
    for (const std::uint16_t node : rows) made.edges += degrees_[node];
    return made;
  }

  void open_lanes(const Draft& made, const Node* sources) {
    Lane* const lanes = lanes_.room(nodes_.size()).data();
    std::uint64_t place = sources - scratch_.data();
    for (const std::uint16_t node : made.rows.first(made.hubs)) {
      lanes[node] = {place * 16 + 1};
      place += round_up(degrees_[node], kLanes);
    }
    for (std::size_t row = made.hubs; row < made.rows.size(); row += kLanes) {
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        lanes[made.rows[row + lane]] = {(place + lane) * 16 + kLanes};
      place += kLanes * degrees_[made.rows[row]];
    }
  }

  void place_sources(Range earlier) const {
    for_each_link([lanes = lanes_.data(), slots = scratch_.data(), nodes = nodes_, earlier,
                   fresh_bit = fresh_bit_](Node offset, Node node) {
      if (offset == node) [[unlikely]]
        return;
      const Node source = offset + static_cast<Node>(nodes.begin);
      const auto fresh = static_cast<Node>(source - earlier.begin < earlier.size()) |
                         static_cast<Node>(offset < nodes.size());
      slots[lanes[node].take()] = source | fresh * fresh_bit;
    });
  }

  /// Writes a hub's runs and then its other sources, and returns their end.
  Node* pack_hub(std::span<const Node> sources, std::uint32_t* counts, Node* out) {
    others_.clear();
    others_.reserve(sources.size() + kLanes);
    Node* const first = out;
    for (std::size_t i = 0; i < sources.size();) {
      std::size_t length = 1;
      if (i + kLanes <= sources.size() && sources[i + kLanes - 1] == sources[i] + kLanes - 1) {
        while (length < kLanes && sources[i + length] == sources[i] + length) ++length;
      }
      if (length == kLanes) {
        *out++ = sources[i];
        i += kLanes;
      } else {
        others_.push_back(sources[i++]);
      }
    }
    others_.resize(round_up(others_.size(), kLanes), static_cast<Node>(tiles_.nodes()));
    counts[0] = static_cast<std::uint32_t>(out - first);
    counts[1] = static_cast<std::uint32_t>(others_.size() / kLanes);
    return std::ranges::copy(others_, out).out;
  }

  InLinks::Rows finish(const Draft& made, Node* sources) {
    Node* packed = sources;  // Never ahead of what is still to be read.
    const Node* next = sources;
    for (std::size_t hub = 0; hub < made.hubs; ++hub) {
      const std::uint32_t degree = degrees_[made.rows[hub]];
      packed = pack_hub({next, degree}, &made.counts[2 * hub], packed);
      next += round_up(degree, kLanes);
    }
    const std::span<const Node> groups(next, sources + made.slots);
    const std::span<Node> kept = take<Node>(packed - sources + groups.size());
    std::ranges::copy(groups, std::copy(sources, packed, kept.begin()));
    return {made.rows, made.hubs, made.counts, kept, made.edges};
  }

  const Batch& batch_;
  const Partition& tiles_;
  Node fresh_bit_;
  bool backwards_;
  Arena& memory_;

  Range nodes_;
  std::span<const Batch::Run> cells_;
  bool has_runs_ = false;
  std::vector<std::uint32_t> degrees_;
  std::vector<Node> last_sources_;
  std::vector<Node> others_;
  Buffer<std::uint32_t> out_degrees_;
  Buffer<Lane> lanes_;
  Buffer<Node> scratch_;
};

/// By a sample. Citations, for one, lead to older papers, and rank then flows down the nodes.
bool leads_backwards(const Batch& batch, const Partition& tiles) {
  constexpr std::size_t kStride = 257;
  std::uint64_t forwards = 0;
  std::uint64_t backwards = 0;
  for (const Slab& slab : batch.slabs()) {
    std::size_t edge = slab.first_edge;
    for (const Cell& cell : slab.cells) {
      for (; edge < cell.end; edge += kStride) {
        const std::uint64_t source = slab.source_range.begin + slab.sources[edge];
        const std::uint64_t destination = tiles.begin(cell.tile) + slab.destinations[edge];
        forwards += source < destination ? 1 : 0;
        backwards += source > destination ? 1 : 0;
      }
    }
  }
  return 2 * backwards > 3 * forwards;
}

std::vector<Range> tile_waves(const Batch& batch, const Partition& tiles) {
  std::vector<std::uint64_t> work(tiles.count());
  for (std::uint64_t tile = 0; tile < work.size(); ++tile) {
    work[tile] = cost_in_edges(tiles.range(tile).size(), 0);
    for (const Batch::Run& cell : batch.runs(tile, {0, batch.slabs().size()}))
      work[tile] += cell.end - cell.begin;
  }
  return cut_into_waves(work);
}

}  // namespace

InLinks::InLinks(const Batch& batch, const Partition& tiles,
                 const Column<std::uint32_t>& out_degrees, int threads)
    : tiles_(tiles.count()),
      fresh_bit_(static_cast<Node>(std::bit_ceil(tiles.nodes() + 1))),
      memory_(std::make_shared<Arena>(
          std::min(tiles.nodes() * 4 + batch.edges() * 5 + 64 * kKiB, 256 * kMiB))) {
  const bool backwards = leads_backwards(batch, tiles);
  waves_ = tile_waves(batch, tiles);
  std::vector packers(threads, TilePacker(batch, tiles, fresh_bit_, backwards, *memory_));
  parallel_for(tiles.count(), threads, [&](std::size_t tile, int worker) {
    const Range wave = tiles.range(*std::ranges::upper_bound(waves_, tile, {}, &Range::end));
    const Range earlier = backwards ? Range{wave.end, tiles.nodes()} : Range{0, wave.begin};
    tiles_[tile] = packers[worker].pack(tile, earlier, out_degrees);
  });
  if (backwards) std::ranges::reverse(waves_);
}

std::uint64_t InLinks::bytes() const {
  std::uint64_t total = 0;
  for (const Tile& tile : tiles_) total += tile.bytes();
  return total;
}

}  // namespace pagerank::detail
