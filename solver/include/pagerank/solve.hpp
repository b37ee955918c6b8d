// This header declares the iteration and its result.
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

/// NodeValues give values to some nodes; the others get 0. They are scaled to sum to 1.
using NodeValues = std::vector<std::pair<Node, double>>;

/// A solve repeats the step r' = beta * M r + beta * D * d + (1 - beta) * t, where D is the rank on
/// dead ends, d `dangling` and t the personalization, until norm(r' - r) <= epsilon.
struct SolveOptions {
  double beta = 0.85;
  /// If epsilon is unset, it is 1e-9, or 1e-6 in single precision.
  std::optional<double> epsilon{};
  Norm norm = Norm::l1;
  std::uint64_t max_iterations = 1000;
  std::uint64_t iterations = 0;  ///< If this is not 0, exactly so many run, with no stopping test.
  Precision precision = Precision::float64;
  /// Acceleration reaches the same answer and error bound by other iterates.
  bool accelerate = false;
  NodeValues personalization{};  ///< An empty personalization is uniform.
  /// An empty start is the personalization, or uniform if `iterations` is set.
  NodeValues start{};
  std::string checkpoint{};  ///< Progress is saved in this file, and resumed from it.
  Progress progress{};       ///< Neither callback is kept beyond the solve.
  Note note{};
  /// The dead ends' rank goes to these nodes. If there are none, it follows the personalization.
  NodeValues dangling{};
  /// `among` and `exclude_seeds` choose the nodes that top() lists, and change no rank.
  std::vector<bool> among{};  ///< It has an entry for each node, or is empty to list all.
  /// With `exclude_seeds`, no node is listed that the personalization gives a value above 0.
  bool exclude_seeds = false;
};

/// Throws OptionError for what is wrong whatever the graph.
void check(const SolveOptions& options);

/// Work counts what all sweeps together read and wrote, wherever the matrix and the ranks live.
struct Work {
  /// There are fewer sweeps than iterations if a checkpoint was resumed.
  std::uint64_t sweeps = 0;
  std::uint64_t edges_scanned = 0;
  std::uint64_t matrix_bytes = 0;
  std::uint64_t rank_bytes_read = 0;
  std::uint64_t rank_bytes_written = 0;
  std::uint64_t bytes_sent = 0;  ///< These bytes went to other processes.
  /// The system says that it fetched these bytes from storage, if it counts them.
  std::uint64_t device_bytes = 0;
};

/// The layout and the kernels are chosen by these facts about the processor. Where the system does
/// not tell a cache's size, a common one stands in.
struct Processor {
  std::string name;
  int cores = 0;  ///< This process may use so many cores.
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

/// A Census holds what tells one graph from another, counted from the edges as they are laid out.
struct Census {
  static constexpr double kRankUnit = 1.0 / 8;

  Histograms histograms{};
  Histogram ranks{};  ///< Ranks are counted in whole units of `kRankUnit` times the mean rank.
  /// This count adds up the cache lines of old ranks that each tile or block needs. It is unset for
  /// a layout that is sorted by destination, and so has neither.
  std::optional<std::uint64_t> old_rank_lines{};
};

namespace detail {
struct Solution;
struct RankingAccess;
}  // namespace detail

/// A Ranking is the result of solve(). It is immutable, copies share it, and it keeps its graph
/// alive.
class Ranking {
 public:
  [[nodiscard]] double rank(Node node) const;
  /// The highest rank comes first, and among equal ranks the lowest id.
  [[nodiscard]] std::vector<RankedNode> top(std::uint64_t count) const;
  /// Visits the nodes that top() lists, in as many parts as the memory budget demands.
  void for_each_top(std::uint64_t count,
                    const std::function<void(std::span<const RankedNode>)>& visit) const;
  /// Returns every node's rank, all in memory at once.
  [[nodiscard]] std::vector<double> ranks() const;

  /// Tells whether the last residual is within epsilon.
  [[nodiscard]] bool converged() const;
  [[nodiscard]] std::uint64_t iterations() const { return residuals().size(); }
  [[nodiscard]] const std::vector<double>& residuals() const;
  [[nodiscard]] Verification verify(const Progress& progress = {}) const;

  /// Returns the epsilon that applied, whether it was set or not.
  [[nodiscard]] double epsilon() const;
  /// Returns the names of the kernels that swept, joined by "+".
  [[nodiscard]] std::string kernel() const;
  /// Names what ran between the power steps: "narrow-shares", "extrapolation" or "gauss-seidel",
  /// joined by "+" if one gave way to another, or else "none".
  [[nodiscard]] std::string acceleration() const;
  [[nodiscard]] Work work() const;
  /// Bounds the L1 distance to the exact ranks, by the solver's own last step. verify() confirms
  /// it.
  [[nodiscard]] double error_bound() const;
  /// Taking the census costs a walk over all edges.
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
