#include "bench/google_flags.hpp"

#include <benchmark/benchmark.h>

#include <map>

#include "cli/values.hpp"
#include "graph/src/base/fail.hpp"
#include "graph/src/base/output_file.hpp"

namespace pagerank::cli {
namespace {

void check_value(const std::string& flag, const std::string& value) {
  static const std::map<std::string, std::string> choices{
      {"--benchmark_format", "console|json|csv"},
      {"--benchmark_out_format", "console|json|csv"},
      {"--benchmark_time_unit", "ns|us|ms|s"},
      {"--benchmark_color", "auto|true|false|yes|no|1|0"}};
  if (choices.contains(flag)) {
    const std::string& allowed = choices.at(flag);
    if (split(allowed, '|')[parse_choice(flag, value, allowed)] != value) {
      detail::fail<OptionError>("{} takes {}, in lower case", flag, allowed);
    }
  }
  if (flag == "--benchmark_out") detail::OutputFile{value};
}

}  // namespace

Arguments initialize_google_benchmark(std::vector<std::string>& words, bool leads) {
  std::vector<std::string> own;
  std::vector<std::string> taken;
  Arguments flags;
  for (const std::string& word : words) {
    const std::size_t equals = std::min(word.find('='), word.size());
    const std::string flag = word.substr(0, equals);
    if (flag == "--benchmark_repetitions") {
      own.push_back("--repetitions" + word.substr(equals));
    } else if (!flag.starts_with("--benchmark_")) {
      own.push_back(word);
    } else if (leads || flag != "--benchmark_out") {
      flags.values[flag] = {word.substr(std::min(equals + 1, word.size()))};
      check_value(flag, flags.text(flag));
      taken.push_back(word);
    }
  }
  words = own;
  // Its warm-up would run a case again and again, and each time would count as a repetition.
  taken.emplace_back("--benchmark_min_warmup_time=0");

  static std::string program = "bench_pagerank";  // Google Benchmark keeps the pointer.
  std::vector<char*> argv{program.data()};
  for (std::string& word : taken) argv.push_back(word.data());
  int argc = static_cast<int>(argv.size());
  argv.push_back(nullptr);
  benchmark::Initialize(&argc, argv.data());
  if (argc > 1) detail::fail<OptionError>("unknown flag or bad value: {}", argv[1]);
  return flags;
}

}  // namespace pagerank::cli
