#pragma once

#include <chrono>

#include "solver/src/solution.hpp"

namespace pagerank::detail {

/// Returns the hash that older checkpoints hold for these options, as the caller gave them. It is
/// taken after normalise_in_long_double().
std::uint64_t older_hash_of(SolveOptions options);

/// Saves and restores a Solution's history and ranks. docs/stored-formats.md has the format.
class Checkpoint {
 public:
  explicit Checkpoint(Solution& solution);

  /// Returns false if the file does not exist yet. Throws if it is damaged or belongs to another
  /// job.
  bool restore();
  /// Saves if this is the end, or if ten times the last save's duration has passed since it began.
  void save_if_due(bool final);

 private:
  using Clock = std::chrono::steady_clock;

  void save();

  Solution& solution_;
  std::uint64_t parameters_;
  Clock::time_point due_ = Clock::now();
};

}  // namespace pagerank::detail
