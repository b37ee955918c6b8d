// Propagation blocking (Beamer 2017), for tiles so sparse that streaming the shares past each would
// move more than the edges do. Each edge's share is first written to a bin, in source order, and
// the bins are then added up tile by tile. Both phases read and write memory in order, and touch at
// random only what is in cache.
#include "base/src/machine.hpp"
#include "solver/src/kernels/cells.hpp"

namespace pagerank::detail {
namespace {

/// Each slab's part that leads into the pass's tiles.
std::vector<Slab> wanted_parts(const Delivery& delivery) {
  std::vector<Slab> parts;
  parts.reserve(delivery.slabs.size());
  for (const Slab& slab : delivery.slabs) parts.push_back(slab.within(delivery.tiles));
  return parts;
}

/// Whether writing and reading a bin for each edge moves less than fetching shares for each tile.
bool bins_pay(const std::vector<Slab>& slabs, std::size_t share_bytes) {
  constexpr std::uint64_t kBinCost = 4;  // In shares moved an edge; measured.
  std::uint64_t fetched = 0;
  std::uint64_t edges = 0;
  for (const Slab& slab : slabs) {
    std::uint64_t begin = slab.first_edge;
    for (const Cell& cell : slab.cells) {
      fetched += std::min((cell.end - begin) * kCacheLine, slab.source_range.size() * share_bytes);
      begin = cell.end;
    }
    edges += slab.edges();
  }
  return fetched > kBinCost * share_bytes * edges;
}

std::uint64_t largest_slab(const std::vector<Slab>& slabs) {
  std::uint64_t edges = 0;
  for (const Slab& slab : slabs) edges = std::max<std::uint64_t>(edges, slab.edges());
  return edges;
}

/// How many bins to fill in one round.
std::uint64_t bin_capacity(const Situation& now, const std::vector<Slab>& slabs) {
  const Plan& plan = now.matrix.plan;
  // Bins for a quarter of a resident matrix cost little speed and save much memory.
  const std::uint64_t wanted = plan.storage == Storage::memory
                                   ? now.delivery.batch->edges() / 4 + largest_slab(slabs)
                                   : plan.io_bytes / 4;
  return std::min(wanted, now.spare_bytes / now.share_bytes);
}

bool bins_suit(const Situation& now) {
  if (now.matrix.nodes() * now.share_bytes <= 2 * caches().l2) return false;
  const std::vector<Slab> slabs = wanted_parts(now.delivery);
  return bins_pay(slabs, now.share_bytes) && largest_slab(slabs) <= bin_capacity(now, slabs);
}

template <class Share, class BinsOf>
void fill_round(Pass<Share>& pass, const std::vector<Slab>& slabs, Range round, BinsOf bins_of) {
  while (!round.empty()) {
    const auto window = pass.shares.covering(slabs[round.begin].source_range.begin);
    // A task is the slabs of one chunk, which want the same shares in the same cache.
    std::vector<std::size_t> tasks;
    for (; !round.empty() && window.nodes.contains(slabs[round.begin].source_range.begin);
         ++round.begin) {
      if (tasks.empty() ||
          slabs[round.begin].source_range.begin != slabs[tasks.back()].source_range.begin) {
        tasks.push_back(round.begin);
      }
    }
    tasks.push_back(round.begin);
    parallel_for(tasks.size() - 1, pass.matrix.plan.options.threads, [&](auto task, int worker) {
      for (std::size_t index = tasks[task]; index < tasks[task + 1]; ++index) {
        const Slab& slab = slabs[index];
        fill_bins<Share>(slab.edges(),
                         {slab.sources + slab.first_edge, window.at(slab.source_range.begin)},
                         bins_of(index));
      }
      pass.keep_shares_coming(worker);
    });
  }
}

/// Sums from an earlier round have left the cache. Streaming them in beats a miss for each.
template <class Sum>
void fetch_sums(std::span<const Batch::Run> cells, std::span<Sum> sums) {
  constexpr std::uint64_t kSumsPerLine = kCacheLine / sizeof(Sum);
  std::uint64_t edges = 0;
  for (const Batch::Run& cell : cells) edges += cell.end - cell.begin;
  if (2 * edges * kSumsPerLine < sums.size()) return;
  for (std::size_t node = 0; node < sums.size(); node += kSumsPerLine) {
    __builtin_prefetch(&sums[node], 1, 2);
  }
}

/// Adds one tile's bins to its sums. Returns the edges.
template <class Share, class BinsOf>
std::uint64_t drain_bins(const std::vector<Slab>& slabs, std::span<const Batch::Run> cells,
                         BinsOf bins_of, SumOf<Share>* sums) {
  const auto edges_in = [&](const Batch::Run& cell) {
    const Slab& slab = slabs[cell.slab];
    return edges_of(slab, cell,
                    FromBins<Share>{bins_of(cell.slab) + (cell.begin - slab.first_edge)});
  };
  std::uint64_t scanned = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (i + 1 < cells.size()) {  // The next cell is far away, where no prefetcher looks.
      const auto next = edges_in(cells[i + 1]);
      for (std::size_t edge = 0; edge < kPrefetchEdges; edge += kEdgesPerLine) {
        __builtin_prefetch(next.destinations + edge);
        prefetch_values(next.shares.bins + edge);
      }
    }
    add_values(edges_in(cells[i]), sums);
    scanned += cells[i].end - cells[i].begin;
  }
  return scanned;
}

template <class Share>
void sweep_binned(Pass<Share>& pass, const Delivery& delivery) {
  const std::vector<Slab> slabs = wanted_parts(delivery);
  std::vector<std::uint64_t> first_bins{0};
  for (const Slab& slab : slabs) first_bins.push_back(first_bins.back() + slab.edges());
  const std::uint64_t capacity =
      bin_capacity({pass.matrix, delivery, sizeof(Share), pass.memory.most_bytes}, slabs);
  auto* bins = reinterpret_cast<Share*>(pass.memory.bytes.room(capacity * sizeof(Share)).data());

  for (Range round; round.end < slabs.size();) {
    round.begin = round.end;
    const std::uint64_t base = first_bins[round.begin];
    while (round.end < slabs.size() && first_bins[round.end + 1] - base <= capacity) ++round.end;
    const auto bins_of = [&](std::size_t slab) { return bins + (first_bins[slab] - base); };
    fill_round(pass, slabs, round, bins_of);
    const bool last = delivery.last && round.end == slabs.size();
    pass.for_each_tile(first_bins[round.end] - base, last, [&](std::uint64_t tile, Range nodes) {
      const auto cells = delivery.batch->runs(tile, round);
      SumOf<Share>* sums = pass.sums_at(nodes.begin);
      if (pass.has_sums()) fetch_sums(cells, std::span(sums, nodes.size()));
      return drain_bins<Share>(slabs, cells, bins_of, sums);
    });
  }
}

}  // namespace

extern const SweepKernel kBinnedKernel{
    "binned", bins_suit, {sweep_binned, sweep_binned, sweep_binned}};

}  // namespace pagerank::detail
