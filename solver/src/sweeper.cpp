#include "solver/src/sweeper.hpp"

#include <atomic>

#include "graph/src/base/parallel.hpp"
#include "solver/src/binned_kernel.hpp"
#include "solver/src/block_kernel.hpp"
#include "solver/src/pull_kernel.hpp"

namespace pagerank::detail {
namespace {

/// Tiles narrower than this are handed to a thread in groups.
constexpr std::uint64_t kLeastTaskNodes = 256;
/// Below this many edges, waking the other threads costs more than it saves.
constexpr std::uint64_t kLeastParallelEdges = 8192;
/// Blocks much narrower than this are finished together, to spare rank files many tiny reads.
constexpr std::uint64_t kLeastFileNodes = 4096;

}  // namespace

/// Computes the sums of `nodes` from one scan of `stripes`.
template <class Real>
class Sweeper::Pass {
 public:
  Pass(Sweeper& sweeper, Windows<Real>& windows, const Finisher<Real>& finish, Range stripes,
       Range nodes, Real* sums)
      : sweeper_(sweeper),
        plan_(sweeper.matrix_.plan),
        windows_(windows),
        finish_(finish),
        stripes_(stripes),
        tiles_(plan_.tiling.tiles_of(stripes)),
        tiles_per_task_(ceil_div(kLeastTaskNodes, plan_.tiling.tiles.largest())),
        nodes_(nodes),
        sums_(sums),
        task_totals_(ceil_div(tiles_.size(), tiles_per_task_)) {}

  Totals run() {
    if (const auto& in_links = sweeper_.matrix_.in_links) {
      pull(*in_links);
    } else {
      sweeper_.work_.matrix_bytes +=
          sweeper_.scanner_->scan(stripes_, [&](const Batch& batch, bool last) {
            if (!sweep_binned(batch, last)) sweep_directly(batch, last);
          });
    }
    if (!finished_) for_each_tile(nodes_.size(), true, [](std::uint64_t, Range) { return 0; });
    Totals totals;
    for (const Totals& part : task_totals_) totals += part;
    return totals;
  }

 private:
  using View = typename Windows<Real>::View;

  static EdgeRun<Real> edges_of(const Slab& slab, const View& window, std::size_t begin,
                                std::size_t end) {
    return {slab.sources + begin, slab.destinations + begin,
            slab.weights != nullptr ? slab.weights + begin : nullptr, end - begin,
            window.at(slab.source_range.begin)};
  }

  Real* sums_at(std::uint64_t node) const { return sums_ + (node - nodes_.begin); }

  void keep_windows_moving(int worker) const {
    if (worker == 0) sweeper_.matrix_.team->poll();
  }

  /// `add(tile, tile's nodes)` returns the edges it scanned. The first call clears the sums and the
  /// last finishes them, each while they are in cache anyway.
  template <class Add>
  void for_each_tile(std::uint64_t effort, bool last, Add add) {
    std::atomic<std::uint64_t> scanned = 0;
    const int threads = effort < kLeastParallelEdges ? 1 : plan_.options.threads;
    parallel_for(task_totals_.size(), threads, [&](std::size_t task, int worker) {
      const std::uint64_t first = tiles_.begin + task * tiles_per_task_;
      const Range tiles = tiles_.overlap({first, first + tiles_per_task_});
      const Range kept = plan_.tiling.tiles.range(tiles).overlap(nodes_);
      if (!cleared_ && !kept.empty()) std::fill_n(sums_at(kept.begin), kept.size(), Real{0});
      std::uint64_t edges = 0;
      for (std::uint64_t tile = tiles.begin; tile < tiles.end; ++tile) {
        edges += add(tile, plan_.tiling.tiles.range(tile));
      }
      scanned += edges;
      if (last && !kept.empty()) task_totals_[task] = finish_(kept, sums_at(kept.begin), worker);
      keep_windows_moving(worker);
    });
    sweeper_.work_.edges_scanned += scanned;
    cleared_ = true;
    finished_ = last;
  }

  void pull(const InLinks& in_links) {
    const Real* shares = windows_.covering(0).values;
    const std::uint64_t scanned_before = sweeper_.work_.edges_scanned;
    cleared_ = true;  // Every sum is set, not added to.
    for_each_tile(sweeper_.matrix_.facts.edges, true, [&](std::uint64_t index, Range nodes) {
      const InLinks::Tile tile = in_links.tile(index);
      pull_shares(tile, shares, sums_at(nodes.begin));
      return tile.edges;
    });
    sweeper_.work_.matrix_bytes +=
        InLinks::bytes_for(nodes_.size(), sweeper_.work_.edges_scanned - scanned_before);
  }

  void sweep_directly(const Batch& batch, bool last) {
    const std::vector<Slab>& slabs = batch.slabs();
    for (Range group; group.end < slabs.size();) {
      group.begin = group.end;
      const View window = windows_.covering(slabs[group.begin].source_range.begin);
      std::uint64_t edges = 0;
      while (group.end < slabs.size() &&
             window.nodes.contains(slabs[group.end].source_range.begin)) {
        edges += slabs[group.end++].edges();
      }
      for_each_tile(edges, last && group.end == slabs.size(), [&](std::uint64_t tile, Range nodes) {
        std::uint64_t scanned = 0;
        for (const Batch::Run& cell : batch.runs(tile, group)) {
          const EdgeRun<Real> run = edges_of(slabs[cell.slab], window, cell.begin, cell.end);
          if (plan_.options.method == Method::block_based) {
            add_those_in_block(run, nodes, nodes_, sums_);
          } else {
            run.add_to(sums_at(nodes.begin));
          }
          scanned += run.count;
        }
        return scanned;
      });
    }
  }

  /// False, having done nothing, where the direct kernel is faster or the bins do not fit.
  bool sweep_binned(const Batch& batch, bool last) {
    if (plan_.options.method == Method::block_based ||
        !bins_pay(batch, plan_.blocks.nodes(), sizeof(Real))) {
      return false;
    }
    const std::vector<Slab>& slabs = batch.slabs();
    std::vector<std::uint64_t> first_bins{0};
    std::uint64_t largest = 0;
    for (const Slab& slab : slabs) {
      first_bins.push_back(first_bins.back() + slab.edges());
      largest = std::max<std::uint64_t>(largest, slab.edges());
    }
    // Bins for a quarter of a resident matrix cost little speed and save much memory.
    const std::uint64_t wanted =
        plan_.storage == Storage::memory ? batch.edges() / 4 + largest : plan_.io_bytes / 4;
    const std::uint64_t capacity = std::min(wanted, sweeper_.most_bin_bytes_ / sizeof(Real));
    if (largest > capacity) return false;
    auto* bins = reinterpret_cast<Real*>(sweeper_.bins_.room(capacity * sizeof(Real)).data());

    for (Range round; round.end < slabs.size();) {
      round.begin = round.end;
      const std::uint64_t base = first_bins[round.begin];
      while (round.end < slabs.size() && first_bins[round.end + 1] - base <= capacity) ++round.end;
      const auto bins_of = [&](std::size_t slab) { return bins + (first_bins[slab] - base); };
      fill_round(slabs, round, bins_of);
      for_each_tile(first_bins[round.end] - base, last && round.end == slabs.size(),
                    [&](std::uint64_t tile, Range nodes) {
                      const auto cells = batch.runs(tile, round);
                      if (cleared_)
                        fetch_sums(cells, std::span(sums_at(nodes.begin), nodes.size()));
                      return drain_bins(slabs, cells, bins_of, sums_at(nodes.begin));
                    });
    }
    return true;
  }

  template <class BinsOf>
  void fill_round(const std::vector<Slab>& slabs, Range round, BinsOf bins_of) {
    while (!round.empty()) {
      const View window = windows_.covering(slabs[round.begin].source_range.begin);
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
      parallel_for(tasks.size() - 1, plan_.options.threads, [&](std::size_t task, int worker) {
        for (std::size_t index = tasks[task]; index < tasks[task + 1]; ++index) {
          const Slab& slab = slabs[index];
          edges_of(slab, window, slab.first_edge, slab.end_edge()).write_to(bins_of(index));
        }
        keep_windows_moving(worker);
      });
    }
  }

  Sweeper& sweeper_;
  const Plan& plan_;
  Windows<Real>& windows_;
  const Finisher<Real>& finish_;
  Range stripes_;
  Range tiles_;
  std::uint64_t tiles_per_task_;
  Range nodes_;
  Real* sums_;
  std::vector<Totals> task_totals_;
  bool cleared_ = false;
  bool finished_ = false;
};

Sweeper::Sweeper(const Matrix& matrix, std::uint64_t spare_bytes)
    : matrix_(matrix),
      scanner_(matrix.store->scanner(matrix.plan)),
      most_bin_bytes_(spare_bytes / 8 * 7) {}

template <class Real>
Totals Sweeper::sweep(const Column<Real>& shares, Windows<Real>& windows,
                      const Column<Real>& next_shares, const Finisher<Real>& finish) {
  const std::uint64_t sent_before = matrix_.team->traffic().bytes_sent;
  Totals totals;
  windows.open(shares);
  const bool ranks_on_disk = !next_shares.in_memory();
  const auto block_sums = [&](std::uint64_t nodes) {
    return reinterpret_cast<Real*>(block_sums_.room(nodes * sizeof(Real)).data());
  };
  if (ranks_on_disk && 2 * matrix_.plan.blocks.largest() <= kLeastFileNodes) {
    const Finisher<Real> later = [](Range, Real*, int) { return Totals{}; };
    Real* sums = block_sums(2 * kLeastFileNodes);
    std::uint64_t finished = 0;
    matrix_.for_each_pass(true, [&](Range stripes, Range nodes) {
      Pass<Real>(*this, windows, later, stripes, nodes, sums + (nodes.begin - finished)).run();
      if (nodes.end - finished < kLeastFileNodes && nodes.end < matrix_.nodes()) return;
      totals += finish({std::exchange(finished, nodes.end), nodes.end}, sums, 0);
    });
  } else {
    const bool block_by_block = ranks_on_disk || matrix_.plan.options.method == Method::block_based;
    matrix_.for_each_pass(block_by_block, [&](Range stripes, Range nodes) {
      Real* sums = ranks_on_disk ? block_sums(nodes.size()) : next_shares.at(nodes.begin);
      totals += Pass<Real>(*this, windows, finish, stripes, nodes, sums).run();
    });
  }
  windows.close();
  totals = matrix_.team->sum(totals);
  ++work_.sweeps;
  work_.rank_bytes_read += windows.take_bytes_read();
  work_.bytes_sent += matrix_.team->traffic().bytes_sent - sent_before;
  return totals;
}

template Totals Sweeper::sweep(const Column<double>&, Windows<double>&, const Column<double>&,
                               const Finisher<double>&);
template Totals Sweeper::sweep(const Column<float>&, Windows<float>&, const Column<float>&,
                               const Finisher<float>&);

}  // namespace pagerank::detail
