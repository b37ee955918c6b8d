#include "graph/src/matrix/planning/plan.hpp"

#include <bit>

#include "base/src/fail.hpp"
#include "base/src/file.hpp"
#include "base/src/machine.hpp"
#include "base/src/team.hpp"
#include "graph/src/matrix/planning/footprint.hpp"

namespace pagerank::detail {
namespace {

constexpr int kMostThreads = 4096;
// The stack is counted with a thread's share of the heap.
constexpr std::uint64_t kStackBytes = 256 * kKiB;
constexpr std::uint64_t kMostIo = 128 * kMiB;

/// Returns the bytes of code, libraries, the first thread's stack, small buffers, and what the
/// caller keeps.
std::uint64_t overhead(const BuildOptions& options) {
  const std::uint64_t for_mpi = this_team()->size() > 1 ? 24 * kMiB : 0;
  return 11 * kMiB + kStackBytes + for_mpi + options.reserved;
}

/// The pages that are kept must fit well into the tenth of the free memory that a budget leaves.
bool has_memory_to_spare(const BuildOptions& options, std::uint64_t budget_bytes) {
  return options.memory == 0 && budget_bytes > 16 * kMostKeptBytes;
}

std::uint64_t budget(const BuildOptions& options) {
  const std::uint64_t bytes = options.memory != 0
                                  ? options.memory
                                  : available_memory(this_team()->on_this_machine()) / 10 * 9;
  keep_freed_pages(has_memory_to_spare(options, bytes));
  return bytes;
}

struct Shortage {
  std::uint64_t needed = 0;  // It is 0 if there is no shortage.
  std::uint64_t budget = 0;
};

[[noreturn]] void refuse(const BuildOptions& options, Shortage shortage) {
  const std::uint64_t needed = ceil_div(overhead(options) + shortage.needed, kMiB);
  // A team learns its needs step by step, so a later step may ask for more.
  const bool alone = this_team()->size() == 1;
  if (options.memory != 0) {
    fail<OptionError>(ABOUT("memory") "the memory cap is too small for this job: {} {}M",
                      alone ? "the smallest that works is" : "a process needs at least", needed);
  }
  fail<OptionError>(
      ABOUT("memory") "this job cannot fit in memory: {} {} MiB, and {} MiB are available",
      alone ? "it needs" : "a process needs at least", needed, shortage.budget / kMiB);
}

/// Tells whether the old ranks that a tile needs are in L2: they all fit, or links are local.
bool ranks_stay_cached(const Shape& shape) {
  // Processors with a smaller L2 make up for it with a faster L3.
  return shape.locality.local() || shape.nodes * kRankBytes <= std::max(caches().l2, kMiB);
}

/// Tiles never depend on the thread count, because they fix the order of the sums over nodes.
std::uint64_t wanted_tile_nodes(const Shape& shape) {
  // A small graph gets fewer, because each costs a little and so many threads could not help.
  const std::uint64_t worth = std::max(ceil_div(cost_in_edges(shape.nodes, shape.edges), 32768),
                                       ceil_div(shape.nodes, 4096));
  const std::uint64_t wanted_tiles = std::clamp<std::uint64_t>(std::bit_ceil(worth), 4, 16);
  // Where a tile needs few of the old ranks, keep its sums in L1. Otherwise wide tiles re-read
  // them least.
  std::uint64_t cached = (shape.locality.local() ? caches().l1 : caches().l2 / 2) / kRankBytes;
  // With this many tiles the shares go through bins, which a wide tile does not make cheaper. Then
  // a tile need only be wide enough to give its cells a thousand edges.
  constexpr std::uint64_t kBinnedTiles = 32;
  if (shape.nodes > kBinnedTiles * cached) {
    cached = std::min(cached, std::max(kOffsetSpan / 2, shape.nodes / 512));
  }
  return std::clamp<std::uint64_t>(std::min(cached, ceil_div(shape.nodes, wanted_tiles)), 256,
                                   kOffsetSpan);
}

std::uint64_t cache_sized_blocks(const Shape& shape) {
  const std::uint64_t blocks = ceil_div(shape.nodes, wanted_tile_nodes(shape));
  if (!ranks_stay_cached(shape)) return blocks;
  // Where the ranks stay cached, more blocks cost nothing. They spread the hubs of a dense graph
  // over the threads.
  const std::uint64_t by_edges = std::bit_floor(std::min<std::uint64_t>(shape.edges / 65536, 64));
  return std::max(blocks, std::min(by_edges, shape.nodes / 256));
}

Tiling tile(const Partition& stripes, const Shape& shape) {
  const std::uint64_t wanted = wanted_tile_nodes(shape);
  return {stripes, ceil_div(stripes.largest(), wanted)};
}

class Planner {
 public:
  Planner(const Job& job, const BuildOptions& options)
      : job_(job),
        options_(options),
        nodes_(job.shape.nodes),
        budget_(job.budget_bytes != 0 ? job.budget_bytes : budget(options)),
        room_(budget_ - std::min(budget_, overhead(options))) {}

  Plan choose() {
    std::optional<Plan> plan = first_that_fits();
    Shortage shortage{plan ? 0 : least_needed_, budget_};
    if (job_.processes > 1) {
      shortage = std::ranges::max(this_team()->gather_one(shortage), {}, &Shortage::needed);
    }
    if (!plan || shortage.needed != 0) refuse(options_, shortage);
    plan->budget_bytes = budget_;
    // Beside a large graph's own time fresh pages are cheap, and idle ones would add to its peak.
    const bool small = cost_in_edges(nodes_, job_.shape.edges) * 8 <= kMostKeptBytes;
    plan->keeps_freed_pages = small && has_memory_to_spare(options_, budget_);
    keep_freed_pages(plan->keeps_freed_pages);
    plan->ranks_stay_cached = ranks_stay_cached(job_.shape);
    plan->is_left_to_us = options_.method == Method::block_stripe && !requested_blocks() &&
                          options_.kernel == Kernel::tuned && plan->storage == Storage::memory &&
                          plan->ranks == Storage::memory && job_.processes == 1;
    // A file of one stripe was cut for the disk. In memory its tiles are the blocks, as they would
    // be for the same graph from text.
    if (plan->is_left_to_us && job_.stored && plan->blocks.count() == 1) {
      plan->blocks = plan->tiling.tiles;
      plan->tiling = {plan->blocks, 1};
    }
    return *std::move(plan);
  }

 private:
  std::optional<Plan> first_that_fits() {
    const Storage disk = job_.stored && job_.processes == 1 ? job_.stored_as : Storage::file;
    for (const Storage storage : {Storage::memory, disk}) {
      for (const Storage ranks : {Storage::memory, Storage::file}) {
        // Unless asked, the matrix leaves memory first: it is larger, and read in order.
        if (ranks == Storage::file && storage == Storage::memory && !options_.storage) continue;
        auto plan = fit(options_.storage.value_or(storage), options_.ranks.value_or(ranks));
        if (plan) return plan;
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Partition> requested_blocks() const {
    if (job_.agreed) return job_.agreed->stripes;
    if (options_.method == Method::unblocked) return Partition::into(nodes_, 1);
    if (options_.block_size != 0) return Partition::by_size(nodes_, options_.block_size);
    if (options_.blocks == 0) return std::nullopt;
    if (job_.stored && job_.stored->stripes.count() == options_.blocks) return job_.stored->stripes;
    return Partition::into(nodes_, options_.blocks);
  }

  std::optional<Plan> fit(Storage storage, Storage ranks) {
    if (const auto blocks = requested_blocks()) return fit(storage, ranks, *blocks, 0);
    const bool striped = options_.method == Method::block_stripe;
    if (striped && job_.stored && job_.stored->stripes.count() >= job_.processes) {
      if (auto plan = fit(storage, ranks, job_.stored->stripes, 0)) return plan;
    }
    if (ranks == Storage::memory) {
      // In memory a block is what the cache holds. On disk one stripe gives the longest runs.
      // A team's blocks are the same wherever each process keeps its own.
      const bool cache_sized = striped && (storage == Storage::memory || job_.processes > 1);
      const std::uint64_t blocks = cache_sized ? cache_sized_blocks(job_.shape) : 1;
      const std::uint64_t shared = std::min(nodes_, round_up(blocks, job_.processes));
      return fit(storage, ranks, Partition::into(nodes_, shared), 0);
    }
    // Each block costs a read of the old ranks, but each batch of edges a walk over the block's
    // sums. The fewest blocks that leave two thirds to the batches measured fastest.
    for (const std::uint64_t spare :
         {std::min(room_ / 3 * 2, 4 * kMostIo), room_ / 3, std::uint64_t{0}}) {
      for (std::uint64_t blocks = 1; blocks <= ceil_div(nodes_, kOffsetSpan);
           blocks += 1 + blocks / 16) {
        if (auto plan = fit(storage, ranks, Partition::into(nodes_, blocks), spare)) return plan;
      }
    }
    return std::nullopt;
  }

  std::optional<Plan> fit(Storage storage, Storage ranks, const Partition& blocks,
                          std::uint64_t wanted_spare) {
    Plan plan{.options = options_, .storage = storage, .ranks = ranks, .blocks = blocks, .tiling{}};
    if (options_.kernel == Kernel::plain) {
      plan.layout = &kTripletLayout;
    } else if (options_.method == Method::unblocked && storage == Storage::memory) {
      // CSR reads the old ranks at random, which only memory allows. Tiles take a little less room.
      Plan untiled = plan;
      untiled.layout = ranks == Storage::memory ? &kCsrLayout : &kTripletLayout;
      if (auto fitted = fit(std::move(untiled), wanted_spare)) return fitted;
    }
    return fit(std::move(plan), wanted_spare);
  }

  /// Completes a plan whose places, blocks and layout are chosen.
  std::optional<Plan> fit(Plan plan, std::uint64_t wanted_spare) {
    const Partition& blocks = plan.blocks;
    const Partition stripes =
        options_.method == Method::block_stripe ? blocks : Partition::into(nodes_, 1);
    plan.tiling =
        job_.stored && job_.stored->stripes == stripes ? *job_.stored : tile(stripes, job_.shape);
    plan.tiling = job_.agreed.value_or(plan.tiling);

    const Footprint need(job_, plan);
    const std::uint64_t needed = std::max({need.build, need.solve, job_.shape.reading_bytes});
    least_needed_ = std::min(least_needed_, needed);
    if (needed > room_ || need.solve + wanted_spare > room_) return std::nullopt;

    plan.spare_bytes = room_ - need.solve;
    // The layout fixes the order of sums, so it must not depend on the thread count. Threads get
    // a part of what is left that is the same for any count, and are as many as fit into it.
    const std::uint64_t thread_bytes = kStackBytes + need.thread;
    const std::uint64_t for_threads =
        std::max(std::min(plan.spare_bytes, thread_bytes), plan.spare_bytes / 8);
    plan.spare_bytes -= for_threads;
    const auto threads_in = [](std::uint64_t bytes, std::uint64_t each, int most) {
      return 1 + static_cast<int>(std::min<std::uint64_t>(most - 1, bytes / each));
    };
    plan.options.threads = threads_in(for_threads, thread_bytes, options_.threads);
    std::uint64_t build_spare = room_ - need.build;
    if (plan.storage != Storage::memory && !plan.layout->has_tiles) {
      plan.io_bytes = need.least_io;
    } else if (plan.storage != Storage::memory) {
      // The sweep's bins take twice what is read. Batches beyond the block's own size gain little.
      const std::uint64_t summed_nodes =
          job_.processes > 1 ? nodes_ / job_.processes : blocks.largest();
      const std::uint64_t for_bins = std::min(plan.spare_bytes, need.least_io * 5 / 2);
      const std::uint64_t more_io =
          std::min({(plan.spare_bytes - for_bins) * 2 / 7 / need.io_overhead,
                    build_spare - std::min(build_spare, kStackBytes + need.worker),
                    std::clamp(summed_nodes * kRankBytes, 4 * kMiB, kMostIo)});
      plan.io_bytes = need.least_io + more_io;
      plan.spare_bytes -= more_io * need.io_overhead;
      build_spare -= more_io;
    }
    plan.build_threads = threads_in(build_spare, kStackBytes + need.worker, plan.options.threads);
    plan.spare_build_bytes = build_spare - (plan.build_threads - 1) * (kStackBytes + need.worker);
    plan.window_nodes = kOffsetSpan;
    if (job_.processes > 1) {
      plan.window_nodes = ghosts_a_round(job_, plan.spare_bytes);
    } else if (plan.ranks == Storage::file && plan.spare_bytes >= 12 * kMiB) {
      plan.window_nodes *= 2;  // Two slabs at once keep two threads busy.
      plan.spare_bytes -= 2 * kOffsetSpan * kRankBytes;
    }
    return plan;
  }

  const Job& job_;
  const BuildOptions& options_;
  std::uint64_t nodes_;
  std::uint64_t budget_;
  std::uint64_t room_;
  std::uint64_t least_needed_ = UINT64_MAX;
};

}  // namespace

int Plan::sweeping_threads() const {
  if (layout->has_tiles || layout->is_by_destination) return options.threads;
  if (storage != Storage::memory || ranks != Storage::memory) return 1;
  return static_cast<int>(std::min<std::uint64_t>(options.threads, blocks.count()));
}

BuildOptions settled(BuildOptions options) {
  if (options.threads < 0 || options.threads > kMostThreads) {
    fail<OptionError>(ABOUT("threads") "threads must be from 1 to {}, not {}", kMostThreads,
                      options.threads);
  }
  if (options.blocks != 0 && options.block_size != 0) {
    fail<OptionError>(ABOUT("block-size") "give the number of blocks or their size, not both");
  }
  if (options.method == Method::unblocked && (options.blocks > 1 || options.block_size != 0)) {
    fail<OptionError>(ABOUT("blocks") "the method unblocked has no blocks to count or size");
  }
  if (options.ranks == Storage::sqlite)
    fail<OptionError>(ABOUT("ranks") "ranks live in memory or in a file");
  if (!this_team()->allows_threads()) {
    if (options.threads > 1)
      fail<OptionError>("this MPI library allows no threads; give " OPTION(
          "--threads=1") ", and start more processes");
    options.threads = 1;
  }
  if (options.threads == 0) {
    options.threads = default_threads(static_cast<int>(this_team()->on_these_cores()));
  }
  return options;
}

std::uint64_t data_budget(const BuildOptions& options, std::uint64_t needed) {
  const std::uint64_t all = budget(options);
  const std::uint64_t left = all - std::min(all, overhead(options));
  if (left < needed) refuse(options, {needed, all});
  return left;
}

bool warn_if_scratch_in_ram(const BuildOptions& options) {
  const std::string folder = scratch_folder(options.work_dir);
  if (!folder_in_ram(folder)) return false;
  tell_note(options,
            fmt::format("the work folder {} is on tmpfs, so what goes \"to disk\" stays in RAM, "
                        "beyond any memory cap; give " OPTION("--work-dir") " a folder on a disk",
                        folder));
  return true;
}

Plan make_plan(const Job& job, const BuildOptions& options) {
  if (options.blocks > job.shape.nodes) {
    fail<OptionError>(ABOUT("blocks") "more blocks ({}) than nodes ({})", options.blocks,
                      job.shape.nodes);
  }
  const BuildOptions complete = settled(options);
  Plan plan = Planner(job, complete).choose();
  if (job.processes > 1) {  // The other notes are told once each process knows its portion.
    if (options.memory != 0 && !job.portion) plan.scratch_in_ram = warn_if_scratch_in_ram(options);
    return plan;
  }
  const bool moved = (plan.storage != Storage::memory && !options.storage) ||
                     (plan.ranks != Storage::memory && !options.ranks);
  if (moved && !job.only_writes) {
    plan.note(fmt::format("too large for {} MiB of memory: going out of core, with {} on disk",
                          plan.budget_bytes / kMiB,
                          plan.ranks == Storage::memory     ? "the matrix"
                          : plan.storage == Storage::memory ? "the ranks"
                                                            : "the matrix and the ranks"));
  }
  const bool copies_matrix = job.only_writes
                                 ? plan.storage == Storage::sqlite
                                 : plan.storage != Storage::memory && !job.keeps_store(plan);
  if (copies_matrix || plan.ranks != Storage::memory || options.memory != 0) {
    plan.scratch_in_ram = warn_if_scratch_in_ram(options);
  }
  return plan;
}

}  // namespace pagerank::detail
