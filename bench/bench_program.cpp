// bench_pagerank: Google Benchmark selects and repeats the cases; the phases are timed here.
#include <benchmark/benchmark.h>
#include <unistd.h>

#include <array>
#include <ctime>
#include <filesystem>
#include <set>

#include "bench/google_flags.hpp"
#include "bench/measure.hpp"
#include "bench/table.hpp"

#include "cli/report.hpp"
#include "graph/src/base/fail.hpp"
#include "graph/src/base/output_file.hpp"

namespace pagerank::cli {
namespace {

/// A median absolute deviation above this part of the median earns a warning.
constexpr double kMostScatter = 0.1;

std::string new_report_name() {
  const std::time_t now = std::time(nullptr);
  std::array<char, 32> stamp{};
  std::strftime(stamp.data(), stamp.size(), "pagerank-%Y%m%d-%H%M%S", std::localtime(&now));
  std::string name = fmt::format("{}.json", stamp.data());
  for (int copy = 2; std::filesystem::exists(name); ++copy) {
    name = fmt::format("{}-{}.json", stamp.data(), copy);
  }
  return name;
}

class SilentReporter : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context&) override { return true; }
  void ReportRuns(const std::vector<Run>&) override {}
};

class Harness {
 public:
  Harness(Process& process, const Arguments& arguments, bool google_prints,
          const std::string& google_out)
      : process_(process),
        repetitions_(parse_count("--repetitions", arguments.text("--repetitions", "5"))),
        path_(arguments.text("--out", new_report_name())),
        cases_(make_cases(arguments, process.team)),
        measurements_(cases_.size()),
        table_file_(dup(path_ == "-" || google_prints ? STDERR_FILENO : STDOUT_FILENO),
                    "the table"),
        table_(table_file_, cases_),
        spool_(detail::File::scratch(cases_.front().settings.build.work_dir)),
        spool_text_(*spool_),
        report_(spool_text_, process.command()) {
    if (repetitions_ > INT32_MAX) detail::fail<OptionError>("--repetitions is too large");
    if (path_ == "-" && google_prints) {
      detail::fail<OptionError>("--out=- and --benchmark_format both want standard output");
    }
    for (const Case& entry : cases_) {
      refuse_overwriting_input(path_, entry.settings);
      refuse_overwriting_input(google_out, entry.settings, {path_});
    }
    if (process.team.leads()) saves_each_case_ = detail::OutputFile(path_).replaces();
    for (std::size_t index = 0; index < cases_.size(); ++index) add(index);
  }

  ExitStatus finish() {
    process_.console.clear();
    if (!saves_each_case_ && finished_ != 0) save();
    if (error_) std::rethrow_exception(error_);
    if (finished_ == 0) return status_;
    print([&] { table_.print_top_nodes(); });
    if (!scattered_.empty()) {
      process_.console.warn(fmt::format(
          "samples too scattered to trust (by over {:.0f}%) in {} of {} runs, first in {}; close "
          "other programs or raise --repetitions",
          100 * kMostScatter, scattered_.size(), finished_, scattered_.front()));
    }
    if (path_ != "-") process_.console.note("report saved as " + path_);
    return status_;
  }

 private:
  void add(std::size_t index) {
    Settings& settings = cases_[index].settings;
    process_.console.attach(settings.build, settings.solve);
    settings.build.note = settings.solve.note = [this](std::string_view text) {
      if (noted_.emplace(text).second) process_.console.note(text);
    };
    benchmark::RegisterBenchmark(cases_[index].name.c_str(),
                                 [this, index](benchmark::State& state) { repeat(index, state); })
        ->Iterations(1)
        ->Repetitions(static_cast<int>(repetitions_))
        ->UseManualTime();
  }

  void repeat(std::size_t index, benchmark::State& state) {
    while (state.KeepRunning()) {
      // Google Benchmark would turn an error into a line of output and a status of 0.
      try {
        if (!error_) state.SetIterationTime(measure(index, state));
      } catch (...) {
        if (process_.team.size() > 1) throw;
        error_ = std::current_exception();
      }
    }
    if (error_) state.SkipWithError("stopped by an error");
  }

  double measure(std::size_t index, benchmark::State& state) {
    process_.console.set_context(fmt::format("case {}/{}: ", index + 1, cases_.size()));
    std::unique_ptr<Measurement>& measurement = measurements_[index];
    if (!measurement) {
      measurement = std::make_unique<Measurement>(cases_[index], process_);
      measurement->warm_up();
    }
    const double seconds = measurement->repeat();
    const RunResult& run = measurement->result();
    state.counters["build_seconds"] = run.build.seconds.back();
    state.counters["solve_seconds"] = run.solve.seconds.back();
    state.counters["top_k_seconds"] = run.top_k.seconds.back();
    if (run.solve.seconds.size() == repetitions_) {
      record(cases_[index], run);
      measurement.reset();
    }
    return seconds;
  }

  void record(const Case& measured, const RunResult& run) {
    ++finished_;
    report_.begin_run(run);
    for (const TopEntry& entry : run.top) report_.add_top(entry);
    report_.end_run();
    spool_text_.flush();
    if (saves_each_case_) save();
    process_.console.clear();
    print([&] { table_.add_row(measured, run); });
    const ExitStatus status = run.judge(process_.console);
    if (status != kDone && status_ != kFailed) status_ = status;
    if (std::max(run.build.scatter(), run.solve.scatter()) > kMostScatter) {
      scattered_.push_back(measured.name);
    }
  }

  /// The report is still wanted when the table's reader has gone.
  void print(const std::function<void()>& write) const {
    try {
      if (process_.team.leads()) write();
    } catch (const detail::ClosedPipe&) {
      return;
    }
  }

  void save() const {
    if (!process_.team.leads()) return;
    detail::OutputFile output(path_);
    output.file()->append_all_of(*spool_);
    detail::TextWriter out(*output.file());
    ReportWriter::finish(out);
    output.commit();
  }

  Process& process_;
  std::uint64_t repetitions_;
  std::string path_;
  std::vector<Case> cases_;
  std::vector<std::unique_ptr<Measurement>> measurements_;
  detail::File table_file_;
  Table table_;
  std::shared_ptr<detail::File> spool_;  // The report so far, without its end.
  detail::TextWriter spool_text_;
  ReportWriter report_;
  bool saves_each_case_ = false;
  std::size_t finished_ = 0;
  std::vector<std::string> scattered_;
  std::set<std::string> noted_;
  std::exception_ptr error_;
  ExitStatus status_ = kDone;
};

Command describe(const std::string& name) {
  return {name,
          "Times building against solving, for the cross product of the comma-separated lists.\n"
          "With blocks and no --method, it runs all three methods. --benchmark_* flags work too.",
          "  bench_pagerank --N=100000 --blocks=2,10,100\n"
          "  bench_pagerank --N=7115 --input=WikiData.txt --block-size=50,100,500 --out=wiki.json",
          flags_of(bench_settings(),
                   {{"--input", "FILE", "A real graph; may be repeated", "", true},
                    {"--repetitions", "COUNT", "Timed, after a warm-up [5]"},
                    {"--out", "FILE", "The report; - is standard output [a time-stamped file]"}})};
}

}  // namespace

ExitStatus bench_program(Process& process) {
  std::vector<std::string> words = process.words;
  const auto google_flags = initialize_google_benchmark(words, process.team.leads());

  const auto arguments = process.parse(describe(process.name), {}, words);
  if (!arguments) return kDone;
  if (process.team.size() > 1 && google_flags.has("--benchmark_enable_random_interleaving")) {
    detail::fail<OptionError>("processes must run the cases in one order, not a random one");
  }
  warn_of_idle_flags(*arguments, process.console);
  for (const char* flag : {"--benchmark_min_time", "--benchmark_min_warmup_time"}) {
    if (google_flags.has(flag)) {
      process.console.warn(fmt::format(
          "{} is ignored: a case runs once to warm up, then --repetitions times", flag));
    }
  }
  const bool google_prints = google_flags.has("--benchmark_format");
  Harness harness(process, *arguments, google_prints, google_flags.text("--benchmark_out"));
  SilentReporter silent;
  const std::size_t matched =
      benchmark::RunSpecifiedBenchmarks(google_prints && process.team.leads() ? nullptr : &silent);
  benchmark::ClearRegisteredBenchmarks();
  if (matched == 0) detail::fail<OptionError>("--benchmark_filter matches no case");
  return harness.finish();
}

}  // namespace pagerank::cli
