// Google Benchmark selects the cases and writes its own formats. It cannot take samples in
// rotation, so the harness times them, and they are played back to it afterwards.
#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "bench/measure.hpp"

namespace pagerank::cli {

class GoogleBenchmark {
 public:
  /// Takes the --benchmark_* flags out of `words`. --benchmark_repetitions stays, as --repetitions.
  GoogleBenchmark(std::vector<std::string>& words, bool leads);
  GoogleBenchmark(const GoogleBenchmark&) = delete;
  GoogleBenchmark& operator=(const GoogleBenchmark&) = delete;
  ~GoogleBenchmark();

  [[nodiscard]] const Arguments& flags() const { return flags_; }
  /// Tells whether Google Benchmark will write to standard output.
  [[nodiscard]] bool prints() const { return flags_.has("--benchmark_format"); }

  /// Returns the cases that --benchmark_filter lets through, or none if they were only to be
  /// listed.
  std::vector<Case> select(const std::vector<Case>& cases, std::uint64_t repetitions);
  /// Plays the `measurements` of the selected cases back to Google Benchmark, which writes them.
  void publish(std::span<const Measurement> measurements);

 private:
  /// Returns how many cases match the filter.
  std::size_t run(benchmark::BenchmarkReporter* display, benchmark::BenchmarkReporter* file) const;

  bool leads_;
  Arguments flags_;
  std::function<void(std::size_t index, benchmark::State& state)> on_call_;
  /// The index of each selected case among all cases leads to its place among the selected.
  std::map<std::size_t, std::size_t> places_;
};

}  // namespace pagerank::cli
