// bench_pagerank turns its flags into cases, and hands those to the harness.
#include <fmt/chrono.h>

#include <ctime>
#include <filesystem>

#include "bench/google_benchmark.hpp"
#include "bench/harness.hpp"

namespace pagerank::cli {
namespace {

std::string new_report_name() {
  const std::time_t now = std::time(nullptr);
  const std::string stamp = fmt::format("pagerank-{:%Y%m%d-%H%M%S}", *std::localtime(&now));
  std::string name = stamp + ".json";
  for (int copy = 2; std::filesystem::exists(name); ++copy) {
    name = fmt::format("{}-{}.json", stamp, copy);
  }
  return name;
}

Command describe(const std::string& name) {
  return {name,
          "Times building against solving, for the cross product of the comma-separated lists.\n"
          "With blocks and no --method, it runs all three methods. --benchmark_* flags work too.",
          "  bench_pagerank --N=100000 --blocks=2,10,100\n"
          "  bench_pagerank --N=1e6 --blocks=10 --kernel=plain,tuned --model=uniform,web\n"
          "  bench_pagerank --N=1e4,1e5,1e6 --like=Wiki-Vote.txt --blocks=10\n"
          "  bench_pagerank --N=1e4,1e5 --program='mine=python3 mine.py {graph} {ranks}'\n"
          "  bench_pagerank --N=7115 --input=Wiki-Vote.txt --block-size=50,100,500 --out=wiki.json",
          flags_of(bench_settings(),
                   {{"--input", "FILE", "A real graph; may be repeated", "", true},
                    {"--like", "FILE",
                     "A graph with N nodes that has this one's degrees and ranks; may be repeated",
                     "", true},
                    {"--program", "NAME=COMMAND",
                     "Also time and check your program; may be repeated. COMMAND may hold {graph}, "
                     "{nodes}, {beta}, {epsilon}, {blocks}, {threads} and {ranks}. It may print "
                     "solve_seconds=0.25 to report its solve alone",
                     "", true},
                    {"--program-timeout", "SECONDS", "Stop a program after so long [600]"},
                    {"--repetitions", "COUNT", "Timed, after a warm-up [5]"},
                    {"--out", "FILE", "The report; - is standard output [a time-stamped file]"}})};
}

}  // namespace

ExitStatus bench_program(Process& process) {
  std::vector<std::string> words = process.words;
  GoogleBenchmark google(words, process.team.leads());
  const auto arguments = process.parse(describe(process.name), {}, words);
  if (!arguments) return kDone;
  warn_of_idle_flags(*arguments, process.console);
  for (const char* flag : {"--benchmark_min_time", "--benchmark_min_warmup_time",
                           "--benchmark_enable_random_interleaving"}) {
    if (!google.flags().has(flag)) continue;
    process.console.warn(fmt::format(
        "{} is ignored: each case runs once to warm up, then --repetitions times in rotation",
        flag));
  }

  const auto repetitions = parse_count("--repetitions", arguments->text("--repetitions", "5"));
  const std::string report = arguments->text("--out", new_report_name());
  if (report == "-" && google.prints()) {
    wrong_call("--out=- and --benchmark_format both want standard output");
  }
  if (promises_other_format(report) ||
      is_among(extension_of(report), " .csv .tsv .txt .md .xlsx .gz ")) {
    process.console.warn(report +
                         ": the report is JSON, whatever its name says; --benchmark_out=FILE "
                         "--benchmark_out_format=csv also writes the times as CSV");
  }
  std::vector<Case> cases = make_cases(*arguments, process.console);
  for (const Case& entry : cases) {
    refuse_overwriting_input(report, entry.settings);
    refuse_overwriting_input(google.flags().text("--benchmark_out"), entry.settings, {report});
  }
  cases = google.select(cases, repetitions);
  if (cases.empty()) return kDone;

  Programs programs(*arguments, cases, process.console);
  Harness harness(process, std::move(cases), programs, repetitions, report,
                  report == "-" || google.prints() ? "/dev/stderr" : "-");
  harness.run();
  google.publish(harness.measurements());
  return harness.status();
}

}  // namespace pagerank::cli
