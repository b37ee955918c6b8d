// Propagation blocking (Beamer 2017), for tiles so sparse that streaming the shares past each would
// move more than the edges do. Each edge's share is first written to a bin, in source order, and
// the bins are then added up tile by tile. Both phases read and write memory in order, and touch at
// random only what is in cache.
#include "base/src/machine.hpp"
#include "solver/src/kernels/cells.hpp"

namespace pagerank::detail {
namespace {

/// Whether writing and reading a bin for each edge moves less than fetching shares for each tile.
bool bins_pay(const Batch& batch, std::uint64_t nodes, std::size_t rank_bytes) {
  constexpr std::uint64_t kBinCost = 4;  // In ranks moved an edge; measured.
  if (nodes * rank_bytes <= 2 * caches().l2) return false;
  std::uint64_t fetched = 0;
  for (const Slab& slab : batch.slabs()) {
    std::uint64_t begin = slab.first_edge;
    for (const Cell& cell : slab.cells) {
      fetched += std::min((cell.end - begin) * kCacheLine, slab.source_range.size() * rank_bytes);
      begin = cell.end;
    }
  }
  return fetched > kBinCost * rank_bytes * batch.edges();
}

/// Sums from an earlier round have left the cache. Streaming them in beats a miss for each.
template <class Real>
void fetch_sums(std::span<const Batch::Run> cells, std::span<Real> sums) {
  constexpr std::uint64_t kSumsPerLine = kCacheLine / sizeof(Real);
  std::uint64_t edges = 0;
  for (const Batch::Run& cell : cells) edges += cell.end - cell.begin;
  if (2 * edges * kSumsPerLine < sums.size()) return;
  for (std::size_t node = 0; node < sums.size(); node += kSumsPerLine) {
    __builtin_prefetch(&sums[node], 1, 2);
  }
}

/// Adds one tile's bins to its sums. Returns the edges.
template <class Real, class BinsOf>
std::uint64_t drain_bins(const std::vector<Slab>& slabs, std::span<const Batch::Run> cells,
                         BinsOf bins_of, Real* sums) {
  const auto locate = [&](const Batch::Run& cell) {
    const Slab& slab = slabs[cell.slab];
    return std::pair(slab.destinations + cell.begin,
                     bins_of(cell.slab) + (cell.begin - slab.first_edge));
  };
  std::uint64_t scanned = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const auto [destinations, bins] = locate(cells[i]);
    if (i + 1 < cells.size()) {  // The next cell is far away, where no prefetcher looks.
      const auto [next_destinations, next_bins] = locate(cells[i + 1]);
      for (std::size_t edge = 0; edge < kPrefetchEdges; edge += kEdgesPerLine) {
        __builtin_prefetch(next_destinations + edge);
        prefetch_values(next_bins + edge);
      }
    }
    add_values(destinations, cells[i].end - cells[i].begin, Bins<Real>{bins}, sums);
    scanned += cells[i].end - cells[i].begin;
  }
  return scanned;
}

std::uint64_t largest_slab(const Batch& batch) {
  std::uint64_t edges = 0;
  for (const Slab& slab : batch.slabs()) edges = std::max<std::uint64_t>(edges, slab.edges());
  return edges;
}

/// How many bins to fill in one round.
std::uint64_t bin_capacity(const Situation& now) {
  const Plan& plan = now.matrix.plan;
  // Bins for a quarter of a resident matrix cost little speed and save much memory.
  const std::uint64_t wanted = plan.storage == Storage::memory
                                   ? now.batch->edges() / 4 + largest_slab(*now.batch)
                                   : plan.io_bytes / 4;
  return std::min(wanted, now.spare_bytes / now.rank_bytes);
}

bool bins_suit(const Situation& now) {
  return bins_pay(*now.batch, now.matrix.nodes(), now.rank_bytes) &&
         largest_slab(*now.batch) <= bin_capacity(now);
}

template <class Real, class BinsOf>
void fill_round(Pass<Real>& pass, const std::vector<Slab>& slabs, Range round, BinsOf bins_of) {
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
        edges_of<Real>(slab, window, slab.first_edge, slab.end_edge()).write_to(bins_of(index));
      }
      pass.keep_shares_coming(worker);
    });
  }
}

template <class Real>
void sweep_binned(Pass<Real>& pass, Delivery delivery) {
  const Batch& batch = *delivery.batch;
  const std::vector<Slab>& slabs = batch.slabs();
  std::vector<std::uint64_t> first_bins{0};
  for (const Slab& slab : slabs) first_bins.push_back(first_bins.back() + slab.edges());
  const std::uint64_t capacity =
      bin_capacity({pass.matrix, &batch, sizeof(Real), pass.memory.most_bytes});
  auto* bins = reinterpret_cast<Real*>(pass.memory.bytes.room(capacity * sizeof(Real)).data());

  for (Range round; round.end < slabs.size();) {
    round.begin = round.end;
    const std::uint64_t base = first_bins[round.begin];
    while (round.end < slabs.size() && first_bins[round.end + 1] - base <= capacity) ++round.end;
    const auto bins_of = [&](std::size_t slab) { return bins + (first_bins[slab] - base); };
    fill_round(pass, slabs, round, bins_of);
    const bool last = delivery.last && round.end == slabs.size();
    pass.for_each_tile(first_bins[round.end] - base, last, [&](std::uint64_t tile, Range nodes) {
      const auto cells = batch.runs(tile, round);
      Real* sums = pass.sums_at(nodes.begin);
      if (pass.has_sums()) fetch_sums(cells, std::span(sums, nodes.size()));
      return drain_bins(slabs, cells, bins_of, sums);
    });
  }
}

}  // namespace

extern const SweepKernel kBinnedKernel{"binned", bins_suit, sweep_binned<double>,
                                       sweep_binned<float>};

}  // namespace pagerank::detail
