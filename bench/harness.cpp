#include "bench/harness.hpp"

#include "bench/findings.hpp"
#include "bench/interrupt.hpp"
#include "bench/programs/outputs.hpp"
#include "cli/shared/report.hpp"

namespace pagerank::cli {
namespace {

/// A median absolute deviation above this part of the median earns a warning.
constexpr double kMostScatter = 0.1;
/// A run of a larger graph takes so long that the state in which it starts hardly counts.
constexpr std::uint64_t kMostRehearsedEdges = 5'000'000;
constexpr std::uint64_t kLaps = 5;

void warn_of_scatter(std::span<const Measurement* const> runs, Console& console) {
  const auto scattered = [](const Measurement* run) {
    return std::max(run->result().build.scatter(), run->result().solve.scatter()) > kMostScatter;
  };
  const auto first = std::ranges::find_if(runs, scattered);
  if (first == runs.end()) return;
  console.warn(fmt::format(
      "samples too scattered to trust (by over {:.0f}%) in {} of {} runs, first in {}; close "
      "other programs or raise --repetitions",
      100 * kMostScatter, std::ranges::count_if(runs, scattered), runs.size(),
      (*first)->measured().name));
}

}  // namespace

Harness::Harness(Process& process, std::vector<Case> cases, Programs& programs,
                 std::uint64_t repetitions, std::string report_path, const std::string& table_path)
    : process_(process),
      programs_(programs),
      repetitions_(repetitions),
      report_path_(std::move(report_path)),
      table_(process.team.leads() ? table_path : "", cases),
      top_texts_(File::scratch(cases.front().settings.build.work_dir)),
      standings_(cases.size()) {
  if (process.team.leads()) saves_on_the_way_ = OutputFile(report_path_).replaces();
  for (Case& entry : cases) {
    connect_console(entry.settings);
    measurements_.emplace_back(std::move(entry));
  }
}

void Harness::connect_console(Settings& settings) {
  process_.console.attach(settings.build, settings.solve);
  settings.build.note = settings.solve.note = [this](std::string_view text) {
    const std::lock_guard lock(mutex_);
    if (noted_.emplace(text).second)
      say([this, own = std::string(text)] { process_.console.note(own); });
  };
  settings.build.warning = [this](std::string_view text) {
    const std::lock_guard lock(mutex_);
    if (noted_.emplace(text).second)
      say([this, own = std::string(text)] { process_.console.warn(own); });
  };
  if (!settings.build.progress) return;
  settings.build.progress = settings.solve.progress = [this](auto phase, auto done, auto total) {
    const std::lock_guard lock(mutex_);
    process_.console.progress(phase, done, total);
  };
}

void Harness::say(std::function<void()> message) {
  if (!table_.has_begun()) return message();
  after_table_.push_back(std::move(message));
}

void Harness::run() {
  const InterruptWatch watch([this](const auto& end_process) {
    const std::lock_guard lock(mutex_);
    programs_.stop();
    try {
      if (!concluded_) process_.console.warn("interrupted: keeping what is verified and timed");
      conclude();
    } catch (const std::exception& error) {
      process_.console.error(error.what());
    }
    end_process();
  });
  for (std::uint64_t round = 0; round < repetitions_; ++round) {
    for (std::uint64_t lap = 0; lap < kLaps; ++lap) run_lap(round, lap);
    if (!error_) time_programs(round);
  }
  const std::lock_guard lock(mutex_);
  conclude();
}

void Harness::time_programs(std::uint64_t round) {
  for (std::size_t index = 0; index < programs_.all().size(); ++index) {
    const ProgramRun& before = programs_.all()[index];
    if (before.failure) continue;
    const auto show = [&](std::string_view phase, double done, double total) {
      const std::lock_guard lock(mutex_);
      process_.console.set_context(fmt::format("round {}/{}, program {}: ", round + 1, repetitions_,
                                               printable(before.name)));
      process_.console.progress(phase, done, total);
    };
    try {
      ProgramRun after = programs_.with_sample(index, show);
      const std::lock_guard lock(mutex_);
      programs_.keep(index, std::move(after));
      if (saves_on_the_way_ && Clock::now() >= next_save_) save();
    } catch (...) {
      error_ = std::current_exception();
      return;
    }
    last_graph_ = 0;  // The program has left the caches in another state.
  }
}

std::vector<std::string> Harness::findings(std::span<const Measurement* const> runs) const {
  std::vector<std::string> all = findings_of_programs(programs_.all());
  std::ranges::move(findings_of(runs), std::back_inserter(all));
  return all;
}

void Harness::run_lap(std::uint64_t round, std::uint64_t lap) {
  for (std::size_t index = 0; index < measurements_.size(); ++index) {
    if (standings_[index].failed || (error_ && measurements_[index].samples() == 0)) continue;
    try {
      take_turn(index, round, lap);
    } catch (...) {
      if (process_.team.size() > 1) throw;
      const std::lock_guard lock(mutex_);
      standings_[index].failed = true;
      if (!error_) error_ = std::current_exception();
    }
  }
}

void Harness::take_turn(std::size_t index, std::uint64_t round, std::uint64_t lap) {
  Measurement& measurement = measurements_[index];
  const RunResult& result = measurement.result();
  const auto runs_before = [&](std::uint64_t some_lap) {
    return (some_lap * result.runs_a_sample + kLaps - 1) / kLaps;
  };
  if (runs_before(lap + 1) == runs_before(lap)) return;
  process_.console.set_context(fmt::format("round {}/{}, case {}/{}: ", round + 1, repetitions_,
                                           index + 1, measurements_.size()));
  const Counts& graph = result.counts;
  if (measurement.samples() == 0) {
    keep_top_nodes(index, measurement.warm_up());
    measurement.count_runs();
  } else if (graph.checksum != last_graph_ && graph.edges <= kMostRehearsedEdges) {
    // The graph's other cases find the caches and the heap as it has left them. So must the first.
    static_cast<void>(measurement.time_runs(1));
  }
  last_graph_ = graph.checksum;
  const RunResult runs = measurement.time_runs(runs_before(lap + 1) - runs_before(lap));

  const std::lock_guard lock(mutex_);
  measurement.add(runs, round);
  standings_[index].finished =
      round + 1 == repetitions_ && runs_before(lap + 1) == result.runs_a_sample;
  if (saves_on_the_way_ && Clock::now() >= next_save_) save();
  process_.console.clear();
  // What is said of a file comes with its first sample, and is best read before the table.
  const auto has_notes_to_come = [](const Measurement& other) {
    return other.samples() == 0 && !other.measured().settings.input.empty();
  };
  if (std::ranges::none_of(measurements_, has_notes_to_come)) table_.print_heading();
  for (std::size_t row = 0; row < standings_.size() && standings_[row].finished; ++row)
    print_row(row);
}

void Harness::keep_top_nodes(std::size_t index, std::span<const TopEntry> top) {
  const std::lock_guard lock(mutex_);
  const RunResult& run = measurements_[index].result();
  table_.keep_top_nodes(run, top);
  const std::uint64_t start = top_texts_->size();
  ReportWriter::write_top(*top_texts_, top);
  standings_[index].top_text = {start, top_texts_->size()};
}

void Harness::print_row(std::size_t index) {
  if (std::exchange(standings_[index].printed, true)) return;
  table_.print_row(measurements_[index]);
  say([this, index] {
    const ExitStatus status = measurements_[index].result().judge(process_.console);
    if (status != kDone && status_ != kFailed) status_ = status;
  });
}

std::vector<const Measurement*> Harness::timed_so_far() const {
  std::vector<const Measurement*> runs;
  for (std::size_t index = 0; index < measurements_.size(); ++index) {
    if (measurements_[index].samples() != 0 && !standings_[index].failed) {
      runs.push_back(&measurements_[index]);
    }
  }
  return runs;
}

void Harness::save() {
  const auto start = Clock::now();
  const auto runs = timed_so_far();
  OutputFile output(report_path_);
  ReportWriter report(*output.file(), process_.command());
  for (const Measurement* run : runs) {
    report.begin_run(run->result());
    report.add_written_top(*top_texts_, standings_[run - measurements_.data()].top_text);
    report.end_run();
  }
  report.finish(findings(runs), report_entries_of(programs_.all()));
  output.commit();
  // This is for a crash or SIGKILL, so it may be rare enough not to disturb the samples.
  next_save_ = Clock::now() +
               std::max<Clock::duration>(std::chrono::seconds(1), 20 * (Clock::now() - start));
}

void Harness::conclude() {
  const auto runs = timed_so_far();
  process_.console.clear();
  if (std::exchange(concluded_, true) || runs.empty()) return;
  if (process_.team.leads()) save();
  for (const Measurement* run : runs) print_row(run - measurements_.data());
  for (const auto& message : after_table_) message();
  table_.print_end(runs, table_of(programs_.all()), findings(runs));
  warn_of_scatter(runs, process_.console);
  if (report_path_ != "-") process_.console.note("report saved as " + report_path_);
}

ExitStatus Harness::status() const {
  if (error_) std::rethrow_exception(error_);
  return std::ranges::all_of(programs_.all(), &ProgramRun::is_right) ? status_ : kFailed;
}

}  // namespace pagerank::cli
