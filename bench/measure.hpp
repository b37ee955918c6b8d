// Timing one case.
#pragma once

#include <utility>

#include "bench/cases.hpp"
#include "cli/shared/run.hpp"

namespace pagerank::cli {

/// The samples of one case. Each builds, solves and selects from nothing.
class Measurement {
 public:
  explicit Measurement(Case measured, RunResult so_far = {})
      : case_(std::move(measured)), result_(std::move(so_far)) {}

  /// An untimed repetition. It is the one that is verified, and whose peak memory is taken.
  /// Returns the top nodes instead of keeping them, so that no later peak includes them.
  std::vector<TopEntry> warm_up();
  /// After the warm-up, decides how many runs make a sample.
  void count_runs();
  /// Times so many runs. Throws if their ranks are not the verified ones.
  [[nodiscard]] RunResult time_runs(std::uint64_t runs) const;
  /// A round's runs, as far as they have come, make that round's sample.
  void add(const RunResult& runs, std::uint64_t round);

  [[nodiscard]] const Case& measured() const { return case_; }
  [[nodiscard]] const RunResult& result() const { return result_; }
  [[nodiscard]] std::size_t samples() const { return result_.solve.seconds.size(); }

 private:
  Case case_;
  RunResult result_;
  RunResult round_;  // The times of the runs behind the last sample.
  double warm_up_seconds_ = 0;
  std::size_t top_hash_ = 0;
};

}  // namespace pagerank::cli
