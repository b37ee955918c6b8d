// The planner chooses blocks, tiles, stores and buffer sizes from the caches and the memory budget.
#pragma once

#include <optional>

#include "graph/src/matrix/building/rows.hpp"
#include "graph/src/matrix/planning/edge_layout.hpp"
#include "graph/src/matrix/planning/partition.hpp"
#include "graph/src/matrix/tell.hpp"
#include "pagerank/graph.hpp"

namespace pagerank::detail {

struct Plan {
  BuildOptions options;  // The number of threads is settled in these options.
  Storage storage = Storage::memory;
  Storage ranks = Storage::memory;
  /// The ranks are cut into these blocks. So are the stripes, except for block-based, which has
  /// one.
  Partition blocks;
  Tiling tiling;
  const EdgeLayout* layout = &kSlabLayout;
  /// Everything is in memory, and no option has fixed the method, the kernel or the blocks. A given
  /// block count is there to be studied as it is, so only such a plan may get in-links.
  bool is_left_to_us = false;
  /// The old ranks that a tile needs are in L2: they all fit, or links are local.
  bool ranks_stay_cached = false;
  bool keeps_freed_pages = false;
  bool scratch_in_ram = false;
  int build_threads = 1;
  std::uint64_t io_bytes = 0;      // So many bytes of the matrix are read or written at once.
  std::uint64_t window_nodes = 0;  // If the old ranks are not all in memory, so many are at a time.
  std::uint64_t budget_bytes = 0;  // The budget is the cap, or else the memory that was free.
  std::uint64_t spare_build_bytes = 0;  // So much of the budget is left while the graph is built.
  std::uint64_t spare_bytes = 0;  // So much of the budget is left for buffers that only add speed.

  /// The plain kernel gives each thread a block, and only where all blocks are in memory at once.
  [[nodiscard]] int sweeping_threads() const;
  void report(std::string_view phase, std::uint64_t done, std::uint64_t total) const {
    tell(options.progress, phase, done, total);
  }
  void note(std::string_view text) const { tell(options.note, text); }
};

/// A Portion is what one process of a team holds.
struct Portion {
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;
  /// The exchange's bytes are known once its lists are made.
  std::optional<std::uint64_t> exchange_bytes{};
};

struct Job {
  Shape shape;
  std::uint64_t kept_bytes = 0;  // The ids, and the original of a lift, stay as long as the graph.
  /// The tiling of a stored file is kept if it serves.
  std::optional<Tiling> stored{};
  Storage stored_as = Storage::file;
  std::uint64_t processes = 1;
  /// The job writes a file and ranks nothing.
  bool only_writes = false;
  // A team plans for equal portions first. When it knows the true ones it plans again, with the
  // same tiles and the same budget.
  std::optional<Portion> portion{};
  std::optional<Tiling> agreed{};
  std::uint64_t budget_bytes = 0;

  /// Tells whether each process of a team takes its stripes from the stored file as they are.
  [[nodiscard]] bool shares_file(const Plan& plan) const {
    return processes > 1 && stored && stored_as == Storage::file &&
           stored->stripes == plan.tiling.stripes;
  }

  /// Tells whether the plan sweeps the stored file as it is.
  [[nodiscard]] bool keeps_store(const Plan& plan) const {
    return stored && stored_as == plan.storage && stored->stripes == plan.tiling.stripes &&
           (plan.layout->has_tiles || stored_as == Storage::sqlite);
  }
};

/// Throws OptionError for what is wrong whatever the graph, and fills in `threads`.
BuildOptions settled(BuildOptions options);

/// Returns the bytes of the budget that are left for data. Throws if that is less than `needed`.
std::uint64_t data_budget(const BuildOptions& options, std::uint64_t needed = 0);

/// A job that counts on its scratch files being on a disk calls this. Returns whether it warned.
bool warn_if_scratch_in_ram(const BuildOptions& options);

/// Throws OptionError if the options do not suit the graph, or it cannot fit. The processes of a
/// job call it together, and throw together.
Plan make_plan(const Job& job, const BuildOptions& options);

}  // namespace pagerank::detail
