#include "cli/shared/caveats.hpp"

#include <fmt/format.h>

#include <cmath>
#include <optional>

namespace pagerank::cli {
namespace {

bool roughly_equal(std::uint64_t measured, std::uint64_t counted) {
  return std::abs(static_cast<double>(measured) - static_cast<double>(counted)) <=
         0.2 * static_cast<double>(counted);
}

const char* why_the_device_differs(const RunResult& run) {
  const Work& work = run.work;
  const std::uint64_t on_disk = (run.layout.storage != Storage::memory ? work.matrix_bytes : 0) +
                                (run.layout.ranks != Storage::memory ? work.rank_bytes_read : 0);
  if (work.device_bytes > work.matrix_bytes + work.rank_bytes_read) {
    return "the system reads ahead, and only in whole pages";
  }
  if (work.device_bytes < on_disk && !roughly_equal(work.device_bytes, on_disk)) {
    return "this file system keeps a cache of its own, compresses, or does not count its reads";
  }
  return run.layout.ranks == Storage::memory ? "the count includes the ranks, which are in memory"
                                             : "the count includes the matrix, which is in memory";
}

std::optional<Caveat> cold_caveat(const RunResult& run) {
  if (run.files() == 0) {
    return Caveat{"nothing on disk",
                  "--cache=cold has no effect, because the matrix and the ranks are in memory"};
  }
  if (!os::can_evict()) return Caveat{"not cold", "this system cannot drop files from its cache"};
  if (run.files_in_ram() != 0) {
    return Caveat{run.files_in_ram() == run.files() ? "not cold" : "partly cold",
                  "cold cannot be had on tmpfs"};
  }
  const Work& work = run.work;
  const std::uint64_t counted = work.matrix_bytes + work.rank_bytes_read;
  if (work.sweeps == 0 || !os::device_bytes_read() || roughly_equal(work.device_bytes, counted))
    return std::nullopt;
  return Caveat{work.device_bytes == 0 ? "no reads from the device" : "",
                fmt::format("the device gave {} an iteration where {} were counted: {}",
                            human_bytes(work.device_bytes / work.sweeps),
                            human_bytes(counted / work.sweeps), why_the_device_differs(run))};
}

}  // namespace

std::vector<Caveat> caveats_of(const RunResult& run) {
  std::vector<Caveat> caveats;
  const BuildOptions& build = run.settings.build;
  if (build.method == Method::unblocked && run.layout.tile_size != 0 &&
      run.layout.tile_size < run.counts.nodes) {
    caveats.push_back(
        {"tiles forced",
         fmt::format(
             "{} forces tiles on the method unblocked. Tiles are small blocks that suit the "
             "processor's cache, so this run is not truly unblocked; --kernel=plain has none",
             run.layout.storage == Storage::memory ? "tight memory" : "the store on disk")});
  }
  if (run.layout.sweeping_threads < run.layout.threads) {
    caveats.push_back(
        {fmt::format("on {} of {} threads", run.layout.sweeping_threads, run.layout.threads),
         "the plain kernel gives each thread a block, and takes one block at a time "
         "from disk; --threads=1 compares it on equal terms"});
  }
  if (run.layout.threads < build.threads) {
    caveats.push_back({fmt::format("on {} of {} threads", run.layout.threads, build.threads),
                       "the memory leaves no room for more threads"});
  }
  if (run.layout.storage_in_ram || run.layout.scratch_in_ram) {
    caveats.push_back({"files in RAM",
                       fmt::format("the {} is on tmpfs, so those files are in RAM, where neither "
                                   "the peak memory nor a cap counts them",
                                   run.layout.scratch_in_ram ? "work folder" : "stored graph"),
                       run.layout.scratch_in_ram});
  }
  if (const SolveOptions& solve = run.settings.solve; !solve.among.empty() || solve.exclude_seeds)
    caveats.push_back(
        {"", "only the chosen nodes are listed, with their ranks in the whole graph"});
  if (build.cache == Cache::cold) {
    if (auto caveat = cold_caveat(run)) caveats.push_back(*std::move(caveat));
  }
  return caveats;
}

}  // namespace pagerank::cli
