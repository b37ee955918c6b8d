// A run builds a graph, solves it and selects the top nodes, and is measured on the way.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "cli/shared/program.hpp"
#include "cli/shared/settings.hpp"
#include "cli/shared/shown_id.hpp"

namespace pagerank::cli {

/// Samples are times in seconds, one for each repetition.
struct Samples {
  std::vector<double> seconds;

  [[nodiscard]] double median() const;
  /// Returns the median absolute deviation, as a part of the median.
  [[nodiscard]] double scatter() const;
};

/// Times `phase` from when every process is ready until every process is done.
template <class Phase>
auto timed(Samples& samples, Phase&& phase) {
  Team& team = *this_team();
  team.sum(0);
  const auto start = std::chrono::steady_clock::now();
  auto result = phase();
  team.sum(0);
  samples.seconds.push_back(
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  return result;
}

/// Returns the least value that an entry of a Histogram counts.
constexpr std::uint64_t least_in_entry(std::size_t entry) {
  return entry == 0 ? 0 : std::uint64_t{1} << (entry - 1);
}

struct TopEntry {
  ShownId id;
  double rank;
};

/// Every output is made from a RunResult.
struct RunResult {
  Settings settings;
  Counts counts;
  bool weighted = false;
  std::uint64_t blocks = 0;
  Layout layout;
  std::string kernel;  // The kernel's name is empty if nothing was swept.
  std::string acceleration;
  double epsilon = 0;
  std::vector<double> residuals;
  bool converged = false;
  Work work;
  std::optional<Verification> verification;
  double claimed_error_bound = 0;
  Samples build;
  Samples solve;
  Samples top_k;
  /// Communication is timed during the solve, in the process that spent most on it.
  Samples communication;
  Samples main_thread_cpu;  // The CPU time covers the build, the solve and top-K.
  std::optional<std::uint64_t> peak_rss_bytes;
  Census census;
  /// Only the first of the top nodes are kept, for the findings to compare.
  std::vector<TopEntry> best;
  std::uint64_t runs_a_sample = 1;

  /// Fills in all but the samples, the verification, the census and the best nodes.
  void describe(const Graph& graph, const Ranking& ranking);
  /// Tells whether the library chose the blocks. Such a run may have a layout and a kernel that no
  /// given count of blocks gets.
  [[nodiscard]] bool has_auto_blocks() const;
  [[nodiscard]] bool is_verified() const { return verification && verification->verified; }
  /// Returns the verifier's error bound if the verifier has run, and else the solver's.
  [[nodiscard]] double error_bound() const {
    return verification ? verification->error_bound : claimed_error_bound;
  }
  /// files() tells how many of the matrix and the ranks are files, and files_in_ram() how many of
  /// those lie in RAM.
  [[nodiscard]] int files() const;
  [[nodiscard]] int files_in_ram() const;
  [[nodiscard]] double edges_per_second() const;
  [[nodiscard]] std::uint64_t bytes_read_per_sweep() const;
  /// Returns what a sweep brings through the caches: the matrix as counted, and for each tile the
  /// lines of old ranks that its links need. Returns nothing unless power steps alone sweep tiles
  /// or blocks with the ranks in memory.
  [[nodiscard]] std::optional<std::uint64_t> modelled_cache_bytes() const;
  /// Says whether the cache really was warm or cold. It returns nothing where no file is swept.
  [[nodiscard]] std::optional<Cache> cache() const;
  /// Tells the console what went wrong, if anything did.
  [[nodiscard]] ExitStatus judge(Console& console) const;
};

/// Ranks whose errors may add up to more than this could fail `pagerank check`, however well they
/// are verified.
inline bool is_rough(double error_bound) { return error_bound > CheckOptions().within; }
/// Returns the end of a summary, which is empty for ranks that are neither rough nor verified.
std::string accuracy_in_words(double error_bound, bool verified);

/// Checks the options, and under a memory cap has the allocator hand back what is freed.
void prepare_resources(const BuildOptions& options);
/// Throws if writing `output` would replace the graph, its nodes, or one of the `other` files.
void refuse_overwriting_input(const std::string& output, const Settings& settings,
                              std::vector<std::string> other = {});
/// Returns the memory to reserve for a file's values, which take up to `growth` times its size.
std::uint64_t bytes_for_values(const std::string& path, const BuildOptions& build,
                               std::uint64_t growth);
/// A GraphMaker generates or loads a run's graph. Its constructor reads a lift's original, which is
/// a parameter of the model and so no part of the timed build.
class GraphMaker {
 public:
  explicit GraphMaker(const Settings& settings);

  [[nodiscard]] const std::optional<Original>& original() const { return original_; }
  [[nodiscard]] Graph build() const;
  [[nodiscard]] Source source() const;

 private:
  [[nodiscard]] GeneratorOptions generator() const;

  const Settings& settings_;
  std::optional<Original> original_;
};

/// Solves the graph, and adds a sample to `result.solve` and to `result.communication`.
Ranking timed_solve(const Graph& graph, const SolveOptions& options, RunResult& result);
/// Returns the largest peak of resident memory in the team since begin_memory_peak(), or nothing if
/// it is unknown.
std::optional<std::uint64_t> peak_rss();

}  // namespace pagerank::cli
