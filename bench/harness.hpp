// The harness takes one sample of every case, then a second of every case, and so on. A machine
// that drifts then slows all cases alike, instead of making one of them look slow. Other people's
// programs take their turns at the end of each round.
//
// A short case runs several times for each sample. Those runs are spread over the round's laps, so
// that a slow spell of the machine falls on all short cases alike too.
#pragma once

#include <chrono>
#include <exception>
#include <mutex>
#include <set>

#include "bench/measure.hpp"
#include "bench/programs/programs.hpp"
#include "bench/table.hpp"

namespace pagerank::cli {

class Harness {
 public:
  /// In both paths, "-" stands for standard output.
  Harness(Process& process, std::vector<Case> cases, Programs& programs, std::uint64_t repetitions,
          std::string report_path, const std::string& table_path);

  /// An error ends its case and those that have not begun. The others are completed.
  void run();
  [[nodiscard]] std::span<const Measurement> measurements() const { return measurements_; }
  /// Throws the first error, if there was one.
  [[nodiscard]] ExitStatus status() const;

 private:
  using Clock = std::chrono::steady_clock;

  struct CaseState {
    Range top_text;  // The case's best nodes are these bytes of `top_texts_`.
    bool failed = false;
    bool finished = false;
    bool printed = false;
  };

  void connect_console(Settings& settings);
  /// Shows the message at once, or else after the table, which it must not cut in two.
  void say(std::function<void()> message);
  void run_lap(std::uint64_t round, std::uint64_t lap);
  void take_turn(std::size_t index, std::uint64_t round, std::uint64_t lap);
  void time_programs(std::uint64_t round);
  void keep_top_nodes(std::size_t index, std::span<const TopEntry> top);
  void print_row(std::size_t index);
  void save();
  void conclude();
  [[nodiscard]] std::vector<std::string> findings(std::span<const Measurement* const> runs) const;
  /// Returns the cases that have a sample and no error.
  [[nodiscard]] std::vector<const Measurement*> timed_so_far() const;

  Process& process_;
  Programs& programs_;
  std::uint64_t repetitions_;
  std::string report_path_;
  bool saves_on_the_way_ = false;
  ResultTable table_;
  /// The best nodes wait on disk, so that no run's peak memory includes them.
  std::shared_ptr<File> top_texts_;
  std::vector<Measurement> measurements_;
  std::uint64_t last_graph_ = 0;  // The graph that ran last has this checksum.

  std::mutex mutex_;  // An interrupt concludes from another thread.
  std::vector<CaseState> standings_;
  std::vector<std::function<void()>> after_table_;
  std::set<std::string> noted_;
  Clock::time_point next_save_;
  bool concluded_ = false;
  std::exception_ptr error_;
  ExitStatus status_ = kDone;
};

}  // namespace pagerank::cli
