#include "bench/google_benchmark.hpp"

#include <map>
#include <set>

#include "cli/shared/values.hpp"

namespace pagerank::cli {
namespace {

using Reporter = benchmark::BenchmarkReporter;

constexpr const char* kCpuCounter = "cpu_seconds";

/// A Relay passes the runs on to its reporter, if it has one, with the CPU time of the samples and
/// not of their playback.
class Relay : public Reporter {
 public:
  explicit Relay(Reporter* next = nullptr) : next_(next) {}

  bool ReportContext(const Context& context) override {
    if (next_ == nullptr) return true;
    next_->SetOutputStream(&GetOutputStream());
    next_->SetErrorStream(&GetErrorStream());
    return next_->ReportContext(context);
  }
  void ReportRuns(const std::vector<Run>& played) override {
    std::vector<Run> runs = played;
    for (Run& run : runs) {
      // An aggregate's times are divided by its iterations when they are shown.
      const auto count = run.aggregate_unit == benchmark::kTime ? run.iterations : 1;
      run.cpu_accumulated_time = run.counters[kCpuCounter] * static_cast<double>(count);
      run.counters.erase(kCpuCounter);
    }
    if (next_ != nullptr) next_->ReportRuns(runs);
  }
  void Finalize() override {
    if (next_ != nullptr) next_->Finalize();
  }

 private:
  Reporter* next_;
};

std::unique_ptr<Reporter> file_reporter(const std::string& format) {
  if (format == "json") return std::make_unique<benchmark::JSONReporter>();
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
  if (format == "csv") return std::unique_ptr<Reporter>(new benchmark::CSVReporter);
#pragma GCC diagnostic pop
  return std::make_unique<benchmark::ConsoleReporter>(benchmark::ConsoleReporter::OO_None);
}

void play_sample(const RunResult& run, std::size_t sample, benchmark::State& state) {
  if (sample >= run.solve.seconds.size()) return state.SkipWithError("stopped by an error");
  double seconds = 0;
  seconds += state.counters["build_seconds"] = run.build.seconds[sample];
  seconds += state.counters["solve_seconds"] = run.solve.seconds[sample];
  seconds += state.counters["top_k_seconds"] = run.top_k.seconds[sample];
  state.counters[kCpuCounter] = run.main_thread_cpu.seconds[sample];
  state.SetIterationTime(seconds);
}

/// Google Benchmark would answer a bad value with its help and a status of 0.
void check_value(const std::string& flag, const std::string& value) {
  static const std::map<std::string, std::string> choices{
      {"--benchmark_format", "console|json|csv"},
      {"--benchmark_out_format", "console|json|csv"},
      {"--benchmark_time_unit", "ns|us|ms|s"},
      {"--benchmark_color", "auto|true|false|yes|no|1|0"}};
  if (choices.contains(flag)) {
    const std::string& allowed = choices.at(flag);
    if (split(allowed, '|')[parse_choice(flag, value, allowed)] != value) {
      wrong_call("{} takes {}, in lower case", flag, allowed);
    }
  }
  if (flag == "--benchmark_out") OutputFile{value};
}

}  // namespace

GoogleBenchmark::GoogleBenchmark(std::vector<std::string>& words, bool leads) : leads_(leads) {
  std::vector<std::string> own;
  std::vector<std::string> taken;
  for (const std::string& word : words) {
    const std::size_t equals = std::min(word.find('='), word.size());
    const std::string flag = word.substr(0, equals);
    if (flag == "--benchmark_repetitions") {
      own.push_back("--repetitions" + word.substr(equals));
    } else if (!flag.starts_with("--benchmark_")) {
      own.push_back(word);
    } else if (leads || flag != "--benchmark_out") {
      flags_.values[flag] = {word.substr(std::min(equals + 1, word.size()))};
      check_value(flag, flags_.text(flag));
      taken.push_back(word);
    }
  }
  words = own;
  // Google Benchmark's warm-up would run a case again and again, and each time would count as a
  // repetition.
  taken.emplace_back("--benchmark_min_warmup_time=0");

  static std::string program = "bench_pagerank";  // Google Benchmark keeps the pointer.
  std::vector<char*> argv{program.data()};
  for (std::string& word : taken) argv.push_back(word.data());
  int argc = static_cast<int>(argv.size());
  argv.push_back(nullptr);
  benchmark::Initialize(&argc, argv.data());
  if (argc > 1) wrong_call("unknown flag or bad value: {}", argv[1]);
}

GoogleBenchmark::~GoogleBenchmark() { benchmark::ClearRegisteredBenchmarks(); }

std::vector<Case> GoogleBenchmark::select(const std::vector<Case>& cases,
                                          std::uint64_t repetitions) {
  if (repetitions > INT32_MAX) wrong_call("--repetitions is too large");
  std::set<std::size_t> called;
  for (std::size_t index = 0; index < cases.size(); ++index) {
    benchmark::RegisterBenchmark(cases[index].name.c_str(),
                                 [this, index](benchmark::State& state) {
                                   while (state.KeepRunning()) on_call_(index, state);
                                 })
        ->Iterations(1)
        ->Repetitions(static_cast<int>(repetitions))
        ->UseManualTime();
  }
  on_call_ = [&](std::size_t index, benchmark::State&) { called.insert(index); };
  if (run(nullptr, nullptr) == 0) wrong_call("--benchmark_filter matches no case");
  std::vector<Case> selected;
  for (const std::size_t index : called) {
    places_[index] = selected.size();
    selected.push_back(cases[index]);
  }
  return selected;
}

void GoogleBenchmark::publish(std::span<const Measurement> measurements) {
  std::vector<std::size_t> played(measurements.size());
  on_call_ = [&](std::size_t index, benchmark::State& state) {
    const std::size_t place = places_.at(index);
    play_sample(measurements[place].result(), played[place]++, state);
  };
  run(prints() && leads_ ? benchmark::CreateDefaultDisplayReporter() : nullptr,
      file_reporter(flags_.text("--benchmark_out_format", "json")).get());
}

std::size_t GoogleBenchmark::run(Reporter* display, Reporter* file) const {
  // RunSpecifiedBenchmarks() may be called twice with reporters of our own, as it deletes only
  // those that it made.
  Relay to_display(display);
  Relay to_file(file);
  return benchmark::RunSpecifiedBenchmarks(&to_display,
                                           flags_.has("--benchmark_out") ? &to_file : nullptr);
}

}  // namespace pagerank::cli
