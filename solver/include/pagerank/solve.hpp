// The iteration, and its result.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "pagerank/graph.hpp"
#include "pagerank/source.hpp"

namespace pagerank {

enum class Norm { l1, l2, linf };
enum class Precision { float64, float32 };

/// Values for some nodes; the others get 0. They are scaled to sum to 1.
using NodeValues = std::vector<std::pair<Node, double>>;

/// r' = beta * M r + beta * D * d + (1 - beta) * t, where D is the rank on dead ends, d `dangling`
/// and t the personalization, until norm(r' - r) <= epsilon.
struct SolveOptions {
  double beta = 0.85;
  std::optional<double> epsilon{};  ///< Unset: 1e-9, or 1e-6 in single precision.
  Norm norm = Norm::l1;
  std::uint64_t max_iterations = 1000;
  std::uint64_t iterations = 0;  ///< If this is not 0, exactly so many run, with no stopping test.
  Precision precision = Precision::float64;
  bool accelerate = false;       ///< The same answer and error bound, by other iterates.
  NodeValues personalization{};  ///< Empty: uniform.
  NodeValues start{};            ///< Empty: the personalization, or with `iterations`, uniform.
  std::string checkpoint{};      ///< A file to save progress in, and to resume from.
  Progress progress{};           ///< Neither callback is kept beyond the solve.
  Note note{};
  NodeValues dangling{};  ///< Where the dead ends' rank goes. Empty: as the personalization.
  /// This option and the next choose the nodes that top() lists, and change no rank.
  std::vector<bool> among{};   ///< An entry for each node. Empty: all.
  bool exclude_seeds = false;  ///< None that the personalization gives a value above 0.
};

/// Throws OptionError for what is wrong whatever the graph.
void check(const SolveOptions& options);

/// What all sweeps together read and wrote, counted wherever the matrix and the ranks live.
struct Work {
  std::uint64_t sweeps = 0;  ///< Fewer than the iterations, if a checkpoint was resumed.
  std::uint64_t edges_scanned = 0;
  std::uint64_t matrix_bytes = 0;
  std::uint64_t rank_bytes_read = 0;
  std::uint64_t rank_bytes_written = 0;
  std::uint64_t bytes_sent = 0;  ///< These went to other processes.
  /// The system says that it fetched these from storage, if it counts them.
  std::uint64_t device_bytes = 0;
};

/// What the layout and the kernels are chosen by. Where the system does not tell a cache's size, a
/// common one stands in.
struct Processor {
  std::string name;
  int cores = 0;  ///< This process may use so many.
  std::uint64_t l1_bytes = 0;
  std::uint64_t l2_bytes = 0;
  std::uint64_t l3_bytes = 0;
  std::string vector_target;
};

Processor processor();

struct RankedNode {
  Node node = 0;
  double rank = 0;
};

/// A Verification comes from one plain double-precision step that shares no code with the solver's
/// kernels.
struct Verification {
  bool verified = false;   ///< The step agrees with what the solver claimed.
  double error_bound = 0;  ///< The L1 distance to the exact ranks is at most this.
  double rank_sum = 0;
  std::string failure{};
  /// For a lift, this is the L1 distance to the ranks that its original foretells. To be verified,
  /// it must be within the bound. It is unset for other graphs, and with a personalization or
  /// `dangling`.
  std::optional<double> distance_to_known_ranks{};
};

/// What tells one graph from another, counted from the edges as they are laid out.
struct Census {
  static constexpr double kRankUnit = 1.0 / 8;

  Histograms histograms{};
  Histogram ranks{};  ///< In whole units of `kRankUnit` times the mean rank.
  /// The cache lines of old ranks that each tile or block needs, added up. Unset for a layout that
  /// is sorted by destination, and so has neither.
  std::optional<std::uint64_t> old_rank_lines{};
};

namespace detail {
struct Solution;
struct RankingAccess;
}  // namespace detail

/// The result of solve(). Immutable; copies share it, and it keeps its graph alive.
class Ranking {
 public:
  [[nodiscard]] double rank(Node node) const;
  /// The highest rank comes first, and among equal ranks the lowest id.
  [[nodiscard]] std::vector<RankedNode> top(std::uint64_t count) const;
  /// Visits the same nodes, in as many parts as the memory budget demands.
  void for_each_top(std::uint64_t count,
                    const std::function<void(std::span<const RankedNode>)>& visit) const;
  /// Every node's, in memory.
  [[nodiscard]] std::vector<double> ranks() const;

  /// Tells whether the last residual is within epsilon.
  [[nodiscard]] bool converged() const;
  [[nodiscard]] std::uint64_t iterations() const { return residuals().size(); }
  [[nodiscard]] const std::vector<double>& residuals() const;
  [[nodiscard]] Verification verify(const Progress& progress = {}) const;

  /// As it applied, whether it was set or not.
  [[nodiscard]] double epsilon() const;
  /// The names of the kernels that swept, joined by "+".
  [[nodiscard]] std::string kernel() const;
  /// What ran between the power steps: "narrow-shares", "extrapolation" or "gauss-seidel", joined
  /// by "+" if one gave way to another, or else "none".
  [[nodiscard]] std::string acceleration() const;
  [[nodiscard]] Work work() const;
  /// Bounds the L1 distance to the exact ranks, by the solver's own last step. verify() confirms
  /// it.
  [[nodiscard]] double error_bound() const;
  /// Takes a walk over all edges.
  [[nodiscard]] Census census(const Progress& progress = {}) const;

 private:
  friend detail::RankingAccess;
  explicit Ranking(std::shared_ptr<const detail::Solution> solution)
      : solution_(std::move(solution)) {}

  std::shared_ptr<const detail::Solution> solution_;
};

Ranking solve(const Graph& graph, const SolveOptions& options = {});

/// Solves for each personalization that `next` gives, until it gives none, and hands the rankings
/// to `visit` in the same order. Where that is faster it sweeps up to 16 side by side, and it never
/// holds more. Such rankings count no bytes in their work(). `options` must have no personalization
/// and no checkpoint.
void solve_many(const Graph& graph, const std::function<std::optional<NodeValues>()>& next,
                const std::function<void(const Ranking&)>& visit, const SolveOptions& options = {});

}  // namespace pagerank
