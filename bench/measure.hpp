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
  /// One timed repetition, for add(). Throws if its ranks are not the verified ones.
  [[nodiscard]] RunResult sample() const;
  void add(const RunResult& sample);

  [[nodiscard]] const Case& measured() const { return case_; }
  [[nodiscard]] const RunResult& result() const { return result_; }
  [[nodiscard]] std::size_t samples() const { return result_.solve.seconds.size(); }

 private:
  Case case_;
  RunResult result_;
  std::size_t top_hash_ = 0;
};

}  // namespace pagerank::cli
