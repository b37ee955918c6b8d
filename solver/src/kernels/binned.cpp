// This kernel does propagation blocking, for tiles so sparse that streaming the shares past each
// would move more than the edges do. Each edge's share is first written to a bin, in source order,
// and the bins are then added up tile by tile. Both phases read and write memory in order, and
// touch at random only what is in cache. See Beamer, Asanovic and Patterson, "Reducing PageRank
// communication via propagation blocking", 2017.
#include "solver/src/kernels/cells.hpp"

namespace pagerank::detail {
namespace {

/// Returns the part of each slab that leads into the pass's tiles.
std::vector<Slab> wanted_parts(const Delivery& delivery) {
  std::vector<Slab> parts;
  parts.reserve(delivery.batch->slabs().size());
  for (const Slab& slab : delivery.batch->slabs()) parts.push_back(slab.within(delivery.tiles));
  return parts;
}

std::uint64_t largest_slab(const std::vector<Slab>& slabs) {
  std::uint64_t edges = 0;
  for (const Slab& slab : slabs) edges = std::max<std::uint64_t>(edges, slab.edges());
  return edges;
}

template <class Share, class BinsOf>
void fill_group(Pass<Share>& pass, const std::vector<Slab>& slabs, Range group, BinsOf bins_of) {
  while (!group.empty()) {
    const auto window = pass.shares.covering(slabs[group.begin].source_range.begin);
    // A task is the slabs of one chunk, which want the same shares in the same cache.
    std::vector<std::size_t> tasks;
    for (; !group.empty() && window.nodes.contains(slabs[group.begin].source_range.begin);
         ++group.begin) {
      if (tasks.empty() ||
          slabs[group.begin].source_range.begin != slabs[tasks.back()].source_range.begin) {
        tasks.push_back(group.begin);
      }
    }
    tasks.push_back(group.begin);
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

/// Reading a batch has pushed a tile's sums out of the cache. If its edges will touch most of their
/// lines, fetching them in order is faster than missing them at random.
template <class Sum>
[[gnu::always_inline]] inline void prefetch_sums(std::span<const Batch::Run> cells,
                                                 std::span<Sum> sums) {
  constexpr std::size_t kLine = kCacheLine / sizeof(Sum);
  std::size_t edges = 0;
  for (const Batch::Run& cell : cells) edges += cell.end - cell.begin;
  if (edges < sums.size() / kLine) return;
  for (std::size_t node = 0; node < sums.size(); node += kLine)
    __builtin_prefetch(&sums[node], 1, 2);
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
  // Bins for a quarter of a resident matrix cost little speed and save much memory.
  const Plan& plan = pass.matrix.plan;
  const std::uint64_t wanted =
      largest_slab(slabs) + (plan.storage == Storage::memory ? delivery.batch->edges() / 4 : 0);
  const std::uint64_t capacity =
      std::min(std::max(wanted, plan.io_bytes / 4), pass.kernel.most_bytes / sizeof(Share));
  auto* bins = reinterpret_cast<Share*>(pass.scratch.room(capacity * sizeof(Share)).data());

  for (Range group; group.end < slabs.size();) {
    group.begin = group.end;
    const std::uint64_t base = first_bins[group.begin];
    while (group.end < slabs.size() && first_bins[group.end + 1] - base <= capacity) ++group.end;
    const auto bins_of = [&](std::size_t slab) { return bins + (first_bins[slab] - base); };
    fill_group(pass, slabs, group, bins_of);
    const bool last = delivery.last && group.end == slabs.size();
    pass.for_each_tile(first_bins[group.end] - base, last, [&](std::uint64_t tile, Range nodes) {
      const auto cells = delivery.batch->runs(tile, group);
      SumOf<Share>* sums = pass.sums_at(nodes.begin);
      if (plan.storage != Storage::memory) prefetch_sums(cells, std::span(sums, nodes.size()));
      return drain_bins<Share>(slabs, cells, bins_of, sums);
    });
  }
}

}  // namespace

bool bins_hold(const Delivery& delivery, std::uint64_t most_shares) {
  return largest_slab(wanted_parts(delivery)) <= most_shares;
}

extern const SweepKernel kBinnedKernel{"binned", {sweep_binned, sweep_binned, sweep_binned}};

}  // namespace pagerank::detail
