// One run, from nothing to the top nodes, and its measurements.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "cli/shared/program.hpp"
#include "cli/shared/settings.hpp"
#include "solver/src/solution.hpp"

namespace pagerank::cli {

/// Wall seconds, one for each repetition.
struct Samples {
  std::vector<double> seconds;

  [[nodiscard]] double median() const;
  /// The median absolute deviation, as a part of the median.
  [[nodiscard]] double scatter() const;
};

/// Times `work` from when every process is ready until every process is done.
template <class Work>
auto timed(Samples& samples, detail::Team& team, Work&& work) {
  team.sum(0);
  const auto start = std::chrono::steady_clock::now();
  auto result = work();
  team.sum(0);
  samples.seconds.push_back(
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  return result;
}

struct TopEntry {
  std::string id;
  double rank;
};

/// Every output is made from this.
struct RunResult {
  Settings settings;
  std::uint64_t nodes = 0;
  detail::Facts facts;
  bool named = false;
  bool weighted = false;
  std::uint64_t blocks = 0;
  std::string kernel;            // Empty if nothing was swept.
  std::uint64_t tile_nodes = 0;  // 0 without tiles.
  int threads = 0;
  int sweeping_threads = 0;
  std::uint64_t processes = 1;
  Storage storage = Storage::memory;
  Storage ranks = Storage::memory;
  int files = 0;  // Of those two, how many are on disk.
  int files_in_ram = 0;
  bool accelerated = false;
  std::vector<double> residuals;
  bool converged = false;
  detail::Work work;
  std::optional<Verification> verification;
  Samples build;
  Samples solve;
  Samples top_k;
  Samples communication;    // During the solve, in the process that spent most on it.
  Samples main_thread_cpu;  // Of all three phases.
  std::uint64_t peak_rss_bytes = 0;
  double top_rank = 0;

  /// Fills in all but the samples, the verification and the top rank.
  void describe(const Ranking& ranking);
  [[nodiscard]] double edges_per_second() const;
  [[nodiscard]] std::uint64_t bytes_read_per_sweep() const;
  /// As it ran. Nothing where no file is swept.
  [[nodiscard]] std::optional<Cache> cache() const;
  /// Tells the console what went wrong, if anything did.
  [[nodiscard]] ExitStatus judge(Console& console) const;
};

/// Settles the threads, sharing the machine's cores among its processes, and under a memory cap
/// has the allocator hand back what is freed.
void prepare_resources(BuildOptions& options, const detail::Team& team);
/// Throws if writing `output` would replace the graph, its nodes, or one of the `other` files.
void refuse_overwriting_input(const std::string& output, const Settings& settings,
                              std::vector<std::string> other = {});
Graph build_graph(const Settings& settings, detail::Team& team);
/// Adds to `result.solve` and `result.communication`.
Ranking timed_solve(const Graph& graph, const SolveOptions& options, RunResult& result);
/// The largest in the team.
std::uint64_t peak_rss(detail::Team& team);

}  // namespace pagerank::cli
