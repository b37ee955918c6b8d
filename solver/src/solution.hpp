// What a Ranking is.
#pragma once

#include <variant>
#include <vector>

#include "graph/src/matrix/matrix.hpp"
#include "pagerank/solve.hpp"

namespace pagerank::detail {

struct SweepWork : Work {
  static constexpr std::uint32_t kSideBySide = 1U << 31;  // It is not in the kernels' table.

  std::uint32_t kernels = 0;  // A bit for each that swept, by its place in their table.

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
    return *this;
  }
};

/// How far the iteration has come. With the ranks, this is all that a checkpoint holds.
struct History {
  std::vector<double> residuals;
  double l1_residual = 0;    // Of the last step, whatever the chosen norm.
  double dead_end_rank = 0;  // NaN between two plain steps, where the ranks need not sum to 1.
  bool converged = false;

  [[nodiscard]] bool is_complete(const SolveOptions& options) const {
    if (options.iterations != 0) return residuals.size() >= options.iterations;
    return converged || residuals.size() >= options.max_iterations;
  }
};

struct Solution {
  std::shared_ptr<const Matrix> matrix;
  SolveOptions options;  // With epsilon settled, and node values sorted and scaled.
  std::variant<Column<double>, Column<float>> ranks{};  // Of this process's nodes.
  History history{};
  SweepWork work{};
};

struct RankingAccess {
  static Ranking wrap(std::shared_ptr<const Solution> solution) {
    return Ranking(std::move(solution));
  }
  static const Solution& solution(const Ranking& ranking) { return *ranking.solution_; }
};

/// Ranks whose sum is further than this from 1 are wrong, in any precision.
constexpr double kMostDrift = 1e-4;

/// One without ranks. Throws OptionError for bad node values.
std::shared_ptr<Solution> begin_solution(const Graph& graph, SolveOptions options);
/// Gives it its ranks, by the one iteration loop.
void iterate(Solution& solution);
Ranking finish_solution(std::shared_ptr<Solution> solution);

/// Empty: equal ranks. Where links are local, ranks stay near the teleports, and acceleration
/// starts from those. With few links, as in a ring, such a start would circle instead of spreading.
inline const NodeValues& first_ranks_of(const Matrix& matrix, const SolveOptions& options) {
  const bool like_a_crawl = matrix.plan.local_links && matrix.facts.edges > 4 * matrix.nodes();
  return like_a_crawl && options.accelerate && options.start.empty() ? options.personalization
                                                                     : options.start;
}

double epsilon_of(const SolveOptions& options);

}  // namespace pagerank::detail
