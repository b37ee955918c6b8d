#pragma once

#include "bench/cases.hpp"
#include "cli/run.hpp"

namespace pagerank::cli {

/// The repetitions of one case. Each builds, solves and selects from nothing.
class Measurement {
 public:
  Measurement(const Case& measured, Process& process);

  /// An untimed repetition. It is the one that is verified, and whose peak memory is taken.
  void warm_up();
  /// Returns the seconds of all three phases. Throws if the result is not the verified one.
  double repeat();

  [[nodiscard]] const RunResult& result() const { return result_; }

 private:
  struct Outcome {
    Ranking ranking;
    std::vector<RankedNode> top;
  };
  Outcome run_once(const Settings& settings, RunResult& timings);

  Process& process_;
  RunResult result_;
  Settings silent_settings_;
};

}  // namespace pagerank::cli
