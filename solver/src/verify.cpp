// One simple double-precision step, edge by edge. It uses none of the solver's kernels,
// and holds the stored edges against the count and checksum that were taken before their layout.
#include <fmt/format.h>

#include <atomic>
#include <cmath>
#include <limits>

#include "base/src/compensated_sum.hpp"
#include "graph/src/matrix/planning/footprint.hpp"
#include "solver/src/known_ranks.hpp"
#include "solver/src/solution.hpp"
#include "solver/src/windows.hpp"

namespace pagerank {
namespace detail {
namespace {

/// Each thread gathers its own Evidence, on its own cache lines.
struct alignas(2 * kCacheLine) Evidence {
  CompensatedSum rank_sum{};
  CompensatedSum dead_end_rank{};
  CompensatedSum distance{};  // This is the L1 distance between the ranks and their step.
  double partial_sums = 0;    // An addition errs by at most a rounding unit of its result.
  Facts edges{};

  Evidence& operator+=(const Evidence& other) {
    rank_sum += other.rank_sum;
    dead_end_rank += other.dead_end_rank;
    distance += other.distance;
    partial_sums += other.partial_sums;
    edges += other.edges;
    return *this;
  }
};

/// A share where an edge names its source.
struct BareShare {
  double value;

  static BareShare of(Node, double value) { return {value}; }
  [[nodiscard]] static Node source(Node named) { return named; }
};

/// In a team an edge names a slot. The source travels with its share, so that the checksum of the
/// edges also tells whether the right shares have come.
struct TracedShare {
  double value;
  std::uint64_t node;

  static TracedShare of(Node node, double value) { return {value, node}; }
  [[nodiscard]] Node source(Node) const { return static_cast<Node>(node); }
};

template <class Real, class Share>
class Verifier {
 public:
  Verifier(const Solution& solution, const Column<Real>& ranks, const Progress& progress)
      : solution_(solution),
        progress_(progress),
        matrix_(*solution.matrix),
        beta_(solution.options.beta),
        ranks_(ranks),
        shares_(Column<Share>::create(ranks.range(), !ranks.in_memory(),
                                      matrix_.plan.options.work_dir)) {}

  Verification run() {
    const OutLinks& links = matrix_.out_links;
    links.weighted ? share_out(links.weights) : share_out(links.degrees);
    from_dead_ends_ = beta_ * matrix_.team->sum(found_).dead_end_rank.value();
    Windows<Share> windows(matrix_);
    windows.open(shares_);
    EdgeReader edges(*matrix_.edges, matrix_.plan, matrix_.threads(), [&](std::uint64_t source) {
      return (window_ = windows.covering(source)).nodes;
    });
    Buffer<double> sums;
    matrix_.for_each_pass(matrix_.own_blocks(), !ranks_.in_memory(),
                          [&](Range stripes, Range nodes) {
                            add_up(edges, stripes, nodes, sums.room(nodes.size()).data());
                            over_nodes(nodes, [&](Range part, std::span<const Real> ranks) {
                              return compare(part, ranks, &sums[part.begin - nodes.begin]);
                            });
                          });
    windows.close();
    return judge(matrix_.team->sum(found_));
  }

 private:
  /// Adds what `work(part, its ranks)` finds in the parts of `nodes`. The parts, and the order in
  /// which their evidence is added, are the same on any threads.
  template <class Work>
  void over_nodes(Range nodes, Work work) {
    for_each_part(nodes, 256 * kFinishedAtOnce, [&](Range wave) {
      std::vector<Evidence> found(ceil_div(wave.size(), kFinishedAtOnce));
      parallel_for_parts(wave, kFinishedAtOnce, matrix_.threads(), [&](Range part, int) {
        Buffer<Real> scratch;
        found[(part.begin - wave.begin) / kFinishedAtOnce] = work(part, ranks_.read(part, scratch));
      });
      for (const Evidence& own : found) found_ += own;
    });
  }

  /// `totals` has each node's out-degree, or the sum of its weights.
  template <class Total>
  void share_out(const Column<Total>& totals) {
    over_nodes(ranks_.range(), [&](Range nodes, std::span<const Real> ranks) {
      Buffer<Total> total_scratch;
      Buffer<Share> share_scratch;
      const auto outs = totals.read(nodes, total_scratch);
      const auto shares = shares_.stage(nodes, share_scratch);
      Evidence found;
      for (std::size_t i = 0; i < ranks.size(); ++i) {
        const double out = outs[i];
        shares[i] = Share::of(static_cast<Node>(nodes.begin + i), out == 0 ? 0 : ranks[i] / out);
        found.rank_sum += ranks[i];
        if (out == 0) found.dead_end_rank += ranks[i];
      }
      shares_.write(nodes.begin, shares);
      return found;
    });
  }

  /// Gives each of the nodes the sum of the shares that come along its in-links.
  void add_up(EdgeReader& edges, Range stripes, Range nodes, double* sums) {
    parallel_for_parts({0, nodes.size()}, 16 * kFinishedAtOnce, matrix_.threads(),
                       [&](Range part, int) { std::fill_n(sums + part.begin, part.size(), 0.0); });
    std::vector<Evidence> found(matrix_.threads());
    edges.read(stripes, [&](std::span<const WeightedEdge> run, int worker) {
      const Evidence own = follow_edges(run, nodes, sums);
      found[worker] += own;
      const std::uint64_t done = followed_ += own.edges.edges;
      if (worker == 0)
        tell(progress_, "verifying", done, matrix_.facts.edges / matrix_.team->size());
    });
    for (const Evidence& own : found) found_ += own;
  }

  Evidence follow_edges(std::span<const WeightedEdge> run, Range nodes, double* sums) const {
    const bool weighted = matrix_.out_links.weighted;
    const Window<Share> window = window_;
    Facts edges;
    double partial_sums = 0;
    for (const auto& [named, destination, weight] : run) {
      if (!nodes.contains(destination)) continue;
      const Share& share = *window.at(named);
      const Node source = share.source(named);
      partial_sums += sums[destination - nodes.begin] += share.value * weight;
      edges.checksum +=
          weighted ? hash_edge(source, destination, weight) : hash_edge(source, destination);
      ++edges.edges;
    }
    return {.partial_sums = partial_sums, .edges = edges};
  }

  /// Gives the part of each node from `first` on, one after another. No values mean equal parts.
  [[nodiscard]] auto parts_of(const NodeValues& values, std::uint64_t first) const {
    return [next = std::lower_bound(values.begin(), values.end(), std::pair(Node(first), 0.0)),
            end = values.end(),
            others = values.empty() ? 1 / static_cast<double>(matrix_.nodes())
                                    : 0](std::uint64_t node) mutable {
      return next != end && next->first == node ? (next++)->second : others;
    };
  }

  Evidence compare(Range nodes, std::span<const Real> ranks, const double* sums) const {
    const SolveOptions& options = solution_.options;
    auto teleport_part = parts_of(options.personalization, nodes.begin);
    auto dead_end_part = parts_of(
        options.dangling.empty() ? options.personalization : options.dangling, nodes.begin);
    Evidence found;
    for (std::size_t i = 0; i < ranks.size(); ++i) {
      const std::uint64_t node = nodes.begin + i;
      const double jumps =
          from_dead_ends_ * dead_end_part(node) + (1 - beta_) * teleport_part(node);
      found.distance += std::abs(beta_ * sums[i] + jumps - ranks[i]);
    }
    return found;
  }

  [[nodiscard]] Verification judge(const Evidence& all) const {
    const double distance = all.distance.value();
    Verification result{.error_bound = distance / (1 - beta_), .rank_sum = all.rank_sum.value()};
    const double rounding =
        std::min(kMostDrift, std::numeric_limits<Real>::epsilon() * (all.partial_sums + 32));
    // A step shrinks the distance between two rank vectors by beta or more.
    const double claimed = beta_ * solution_.history.l1_residual * (1 + 1e-5);
    const double sum_slack = std::min(kMostDrift, rounding / (1 - beta_));
    if (all.edges.edges != matrix_.facts.edges || all.edges.checksum != matrix_.facts.checksum) {
      result.failure = fmt::format("the {} edges swept are not the {} that the graph has",
                                   all.edges.edges, matrix_.facts.edges);
    } else if (!(std::abs(result.rank_sum - 1) <= sum_slack)) {
      result.failure = fmt::format("the ranks sum to {}", result.rank_sum);
    } else if (!(distance <= claimed + rounding)) {
      result.failure = fmt::format(
          "one more step moves the ranks by {:.3g}, where the last "
          "residual allows {:.3g}",
          distance, claimed + rounding);
    }
    const SolveOptions& options = solution_.options;
    if (matrix_.original && options.personalization.empty() && options.dangling.empty())
      hold_against_original(result, 2 * rounding / (1 - beta_));
    result.verified = result.failure.empty();
    return result;
  }

  /// Each copy of a node must have an equal part of that node's rank in the original.
  void hold_against_original(Verification& result, double rounding) const {
    const KnownRanks known = known_ranks(
        *matrix_.original, beta_, std::min(result.error_bound, 1.0) / 1000,
        10 * std::min<std::uint64_t>(solution_.options.max_iterations, 1000), progress_);
    const std::uint64_t nodes = known.ranks.size();
    const double part = static_cast<double>(nodes) / static_cast<double>(matrix_.nodes());
    CompensatedSum own;
    ranks_.scan(ranks_.range(), [&](std::uint64_t first, std::span<const Real> ranks) {
      std::uint64_t node = first % nodes;
      for (const double rank : ranks) {
        own += std::abs(rank - known.ranks[node] * part);
        if (++node == nodes) node = 0;
      }
    });
    const double distance = matrix_.team->sum(own).value();
    result.distance_to_known_ranks = distance;
    if (result.failure.empty() &&
        !(distance <= result.error_bound + known.error_bound + rounding)) {
      result.failure = fmt::format(
          "the ranks are {:.3g} from those that the original foretells, where the bound is {:.3g}",
          distance, result.error_bound);
    }
  }

  const Solution& solution_;
  const Progress& progress_;
  const Matrix& matrix_;
  double beta_;
  const Column<Real>& ranks_;
  Column<Share> shares_;
  Window<Share> window_;
  std::atomic<std::uint64_t> followed_ = 0;
  double from_dead_ends_ = 0;
  Evidence found_;
};

}  // namespace
}  // namespace detail

Verification Ranking::verify(const Progress& progress) const {
  return std::visit(
      [&]<class Real>(const detail::Column<Real>& ranks) {
        using detail::Verifier;
        return solution_->matrix->sharing
                   ? Verifier<Real, detail::TracedShare>(*solution_, ranks, progress).run()
                   : Verifier<Real, detail::BareShare>(*solution_, ranks, progress).run();
      },
      solution_->ranks);
}

}  // namespace pagerank
