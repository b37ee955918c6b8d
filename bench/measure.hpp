#pragma once

#include <utility>

#include "bench/cases.hpp"
#include "cli/shared/run.hpp"

namespace pagerank::cli {

/// A Measurement takes the samples of one case. Each run builds, solves and selects from nothing.
class Measurement {
 public:
  explicit Measurement(Case measured, RunResult so_far = {})
      : case_(std::move(measured)), result_(std::move(so_far)) {}

  /// Runs the case once without taking a sample. That run is verified, and its peak memory is
  /// taken. Returns the top nodes instead of keeping them, so that no later peak includes them.
  std::vector<TopEntry> warm_up();
  /// After the warm-up, decides how many runs make a sample.
  void count_runs();
  /// Times so many runs. Throws if their ranks are not the verified ones.
  [[nodiscard]] RunResult time_runs(std::uint64_t runs) const;
  /// Adds the runs to their round, and computes that round's sample from all its runs so far.
  void add(const RunResult& runs, std::uint64_t round);

  [[nodiscard]] const Case& measured() const { return case_; }
  [[nodiscard]] const RunResult& result() const { return result_; }
  [[nodiscard]] std::size_t samples() const { return result_.solve.seconds.size(); }

 private:
  Case case_;
  RunResult result_;
  RunResult round_;  // The last sample was computed from these times.
  double warm_up_seconds_ = 0;
  std::size_t top_hash_ = 0;
};

}  // namespace pagerank::cli
