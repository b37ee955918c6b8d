// A Solution is what a Ranking holds.
#pragma once

#include <variant>
#include <vector>

#include "graph/src/matrix/matrix.hpp"
#include "pagerank/solve.hpp"
#include "solver/src/strategy.hpp"

namespace pagerank::detail {

struct SweepWork : Work {
  // These masks have a bit for each KernelName that swept, and for each Acceleration that ran.
  std::uint32_t kernels = 0;
  std::uint32_t accelerations = 0;

  /// Adds another process's share of the same sweeps.
  SweepWork& operator+=(const SweepWork& other) {
    sweeps = other.sweeps;
    edges_scanned += other.edges_scanned;
    matrix_bytes += other.matrix_bytes;
    rank_bytes_read += other.rank_bytes_read;
    rank_bytes_written += other.rank_bytes_written;
    bytes_sent += other.bytes_sent;
    device_bytes += other.device_bytes;
    kernels |= other.kernels;
    accelerations |= other.accelerations;
    return *this;
  }
};

template <class Name>
constexpr std::uint32_t bit_of(Name name) {
  return 1U << static_cast<unsigned>(name);
}

/// The History records how far the iteration has come. A checkpoint holds only that and the ranks.
struct History {
  std::vector<double> residuals;
  /// This is the L1 residual of the last power step, whatever the chosen norm.
  double l1_residual = 0;
  /// The dead ends' rank is NaN within a leg, where the ranks need not sum to 1.
  double dead_end_rank = 0;
  bool converged = false;
};

struct Solution {
  std::shared_ptr<const Matrix> matrix;
  SolveOptions options;  // The node values in these options are sorted and scaled.
  /// These are the ranks of this process's nodes.
  std::variant<Column<double>, Column<float>> ranks{};
  History history{};
  SweepWork work{};
  /// A checkpoint may also hold this hash, from older_hash_of().
  std::uint64_t older_parameters = 0;

  [[nodiscard]] bool is_complete() const {
    if (options.iterations != 0) return history.residuals.size() >= options.iterations;
    return history.converged || history.residuals.size() >= options.max_iterations;
  }
};

/// These vectors are solved together, and are at most as many as the width. They share their graph
/// and all options but the personalization.
using Solutions = std::span<const std::shared_ptr<Solution>>;

struct RankingAccess {
  static Ranking wrap(std::shared_ptr<const Solution> solution) {
    return Ranking(std::move(solution));
  }
  static const Solution& solution(const Ranking& ranking) { return *ranking.solution_; }
};

/// Ranks whose sum is further than this from 1 are wrong, in any precision.
constexpr double kMostDrift = 1e-4;

/// Gives the solutions their ranks, by the one iteration loop.
void iterate(Solutions solutions, const Strategy& strategy);

inline double epsilon_of(const SolveOptions& options) {
  return options.epsilon.value_or(options.precision == Precision::float64 ? 1e-9 : 1e-6);
}

}  // namespace pagerank::detail
