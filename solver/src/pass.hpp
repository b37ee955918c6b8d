// A pass computes the sums of some nodes from one scan of their stripes. This is what a kernel sees
// of it: where the shares and the sums are, and a way to spread tiles over the threads.
#pragma once

#include <atomic>
#include <functional>

#include "solver/src/kernels/vector_kernels.hpp"
#include "solver/src/share.hpp"
#include "solver/src/solution.hpp"
#include "solver/src/windows.hpp"

namespace pagerank::detail {

/// A Finisher gets the complete sums of some nodes while they are in cache. It may overwrite them.
template <class Sum>
using Finisher = std::function<void(Range nodes, Sum* sums, Totals* totals, int worker)>;

template <class Share>
class Pass {
 public:
  using Sum = SumOf<Share>;

  Pass(const Matrix& swept, const Strategy& strategy, Windows<Share>& old_shares, Range stripe_run,
       Range node_run, Sum* sums, const Finisher<Sum>& finisher, Buffer<std::byte>& kept,
       SweepWork& counts)
      : matrix(swept),
        width(strategy.width),
        kernel(strategy.kernel_for(sizeof(Share))),
        shares(old_shares),
        stripes(stripe_run),
        nodes(node_run),
        scratch(kept),
        work(counts),
        finisher_(finisher),
        sums_(sums) {}

  [[nodiscard]] Sum* sums_at(std::uint64_t node) const {
    return sums_ + (node - nodes.begin) * width;
  }

  /// A kernel calls this if it sets every sum, instead of adding to it.
  void skip_clearing() { has_sums_ = true; }

  /// Calls `add(task)` in parallel; it sums the nodes `nodes_of(task)`, and returns the edges that
  /// it scanned. The first call clears the sums and the `last` finishes them, each while they are
  /// in cache anyway.
  template <class NodesOf, class Add>
  void for_each_task(std::size_t tasks, std::uint64_t expected_edges, bool last, NodesOf nodes_of,
                     Add add) {
    std::atomic<std::uint64_t> scanned = 0;
    const int threads = expected_edges < kLeastParallelEdges ? 1 : matrix.threads();
    totals_ =
        total_in_parallel(tasks, width, threads, [&](std::size_t task, Totals* totals, int worker) {
          const Range kept = nodes.overlap(nodes_of(task));
          if (!has_sums_ && !kept.empty())
            std::fill_n(sums_at(kept.begin), kept.size() * width, Sum{0});
          scanned += add(task);
          if (last && !kept.empty()) finisher_(kept, sums_at(kept.begin), totals, worker);
          keep_shares_coming(worker);
        });
    work.edges_scanned += scanned;
    has_sums_ = true;
    finished_ = last;
  }

  /// Runs for_each_task() over the tiles of the stripes, with `add(tile, tile's nodes)`.
  template <class Add>
  void for_each_tile(std::uint64_t expected_edges, bool last, Add add) {
    const Partition& tiles = matrix.plan.tiling.tiles;
    const Range all = matrix.plan.tiling.tiles_of(stripes);
    const std::uint64_t at_once = ceil_div(kLeastTaskNodes, tiles.largest());
    const auto tiles_of = [=](std::size_t task) {
      return all.overlap(Range{task, task + 1}.scaled(at_once).shifted(all.begin));
    };
    for_each_task(
        ceil_div(all.size(), at_once), expected_edges, last,
        [&](std::size_t task) { return tiles.range(tiles_of(task)); },
        [&](std::size_t task) {
          std::uint64_t edges = 0;
          const Range taken = tiles_of(task);
          for (auto tile = taken.begin; tile < taken.end; ++tile)
            edges += add(tile, tiles.range(tile));
          return edges;
        });
  }

  /// A kernel calls this between pieces of work, so that another process's shares travel meanwhile.
  void keep_shares_coming(int worker) const {
    if (worker == 0) matrix.team->poll();
  }

  /// Finishes the sums, unless the kernel has.
  const Each<Totals>& finish() {
    if (!finished_) for_each_tile(nodes.size(), true, [](std::uint64_t, Range) { return 0; });
    return totals_;
  }

  const Matrix& matrix;
  const std::size_t width;
  const KernelChoice kernel;
  /// A share is what a node sends along each of its links: beta times its old rank, over its
  /// out-degree.
  Windows<Share>& shares;
  const Range stripes;
  const Range nodes;
  Buffer<std::byte>& scratch;  // A kernel may keep it from pass to pass.
  SweepWork& work;

 private:
  /// Tiles narrower than this are handed to a thread in groups.
  static constexpr std::uint64_t kLeastTaskNodes = 256;
  /// Below this many edges, waking the other threads costs more than it saves.
  static constexpr std::uint64_t kLeastParallelEdges = 8192;

  const Finisher<Sum>& finisher_;
  Sum* sums_;
  Each<Totals> totals_;
  bool has_sums_ = false;
  bool finished_ = false;
};

}  // namespace pagerank::detail
