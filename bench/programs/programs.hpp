// Other people's programs, and our own command beside them, are each timed as a whole process.
#pragma once

#include "bench/cases.hpp"
#include "bench/programs/command.hpp"
#include "bench/programs/launcher.hpp"
#include "bench/programs/plain_graph.hpp"
#include "cli/shared/run.hpp"

namespace pagerank::cli {

/// The row of our own command has this name.
constexpr std::string_view kOwnProgram = "pagerank";

/// A ProgramRun is one program on one graph, with one value of each setting that its command names.
struct ProgramRun {
  struct Failure {
    std::string verdict;  // The verdict is "crashed", "timed-out", "no-output" or "unreadable".
    std::string sentence;
  };

  std::string name;
  ProgramCommand command;
  /// The settings are those of the first case with the values that the command names.
  Settings settings;
  std::string graph_key;   // All runs on one graph have the same key.
  std::string graph_name;  // The table and the findings show this name.
  std::string varied{};    // These values tell the run from the program's others on that graph.
  /// The row with this index has our own command with the same graph, beta, epsilon and threads.
  std::size_t own_row = 0;

  std::optional<PlainGraph> graph{};  // The graph is unset until the run has begun.
  std::optional<std::uint64_t> blocks{};
  Check check{};
  std::size_t checked_output = 0;  // The output that was checked last has this hash.
  std::optional<Failure> failure{};
  std::string error_tail{};  // A run that has failed keeps the end of its standard error here.
  Samples wall{};
  Samples solve{};
  std::optional<std::uint64_t> peak_rss_bytes{};

  [[nodiscard]] bool is_right() const { return !failure && check.verdict == Verdict::right; }
  [[nodiscard]] std::string verdict() const {
    return failure ? failure->verdict : name_of(check.verdict);
  }
  [[nodiscard]] double epsilon() const;
  [[nodiscard]] int threads() const;
};

class Programs {
 public:
  /// Programs must be created before any graph is built. Throws OptionError for a command that
  /// cannot be run.
  Programs(const Arguments& arguments, std::span<const Case> cases, Console& console);

  /// Returns the rows graph by graph, and for each graph our own command last.
  [[nodiscard]] std::span<const ProgramRun> all() const { return runs_; }
  /// Runs the program once, or the first time twice, and returns its row as it then stands.
  [[nodiscard]] ProgramRun with_sample(std::size_t index, const Progress& progress);
  void keep(std::size_t index, ProgramRun run) { runs_[index] = std::move(run); }
  /// Kills the running program, and removes all files. Any thread may call it.
  void stop() const;

 private:
  void add_runs(const ProgramCommand& command, std::span<const Case> cases);
  void begin(ProgramRun& run, std::size_t index, const Progress& progress);
  void run_once(ProgramRun& run, bool is_timed, const Progress& progress) const;

  std::vector<ProgramRun> runs_;
  double timeout_seconds_ = 0;
  std::optional<Launcher> launcher_;
  std::map<std::string, PlainGraph> graphs_;
};

}  // namespace pagerank::cli
