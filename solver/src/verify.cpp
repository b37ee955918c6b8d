// One simple, serial, double-precision step, edge by edge. It uses none of the solver's kernels,
// and holds the stored edges against the count and checksum that were taken before their layout.
#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "base/src/compensated_sum.hpp"
#include "solver/src/known_ranks.hpp"
#include "solver/src/solution.hpp"
#include "solver/src/windows.hpp"

namespace pagerank {
namespace detail {
namespace {

struct Evidence {
  CompensatedSum rank_sum;
  CompensatedSum dead_end_rank;
  CompensatedSum distance;  // This is the L1 distance between the ranks and their step.
  double partial_sums = 0;  // An addition errs by at most a rounding unit of its result.
  Facts edges;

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
    share_out();
    from_dead_ends_ = beta_ * matrix_.team->sum(found_).dead_end_rank.value();
    EdgeReader edges(*matrix_.edges, matrix_.plan);
    Windows<Share> windows(matrix_);
    windows.open(shares_);
    Buffer<double> sums;
    matrix_.for_each_pass(matrix_.own_blocks(), !ranks_.in_memory(),
                          [&](Range stripes, Range nodes) {
                            std::fill_n(sums.room(nodes.size()).data(), nodes.size(), 0.0);
                            edges.read(stripes, [&](std::uint64_t first_source, auto run) {
                              follow_edges(windows.covering(first_source), run, nodes, sums.data());
                            });
                            compare(nodes, sums.data());
                          });
    windows.close();
    return judge(matrix_.team->sum(found_));
  }

 private:
  void share_out() {
    Buffer<std::uint32_t> degree_scratch;
    Buffer<double> weight_scratch;
    std::vector<Share> shares;
    const OutLinks& links = matrix_.out_links;
    ranks_.scan(ranks_.range(), [&](std::uint64_t first, std::span<const Real> ranks) {
      const Range nodes{first, first + ranks.size()};
      const auto degrees = links.degrees.read(nodes, degree_scratch);
      const auto weights =
          links.weighted ? links.weights.read(nodes, weight_scratch) : std::span<double>();
      shares.clear();
      CompensatedSum rank_sum;
      CompensatedSum dead_end_rank;
      for (std::size_t i = 0; i < ranks.size(); ++i) {
        const double out = links.weighted ? weights[i] : degrees[i];
        shares.push_back(Share::of(static_cast<Node>(first + i), out == 0 ? 0 : ranks[i] / out));
        rank_sum += ranks[i];
        if (out == 0) dead_end_rank += ranks[i];
      }
      found_.rank_sum += rank_sum;
      found_.dead_end_rank += dead_end_rank;
      shares_.write(first, shares);
    });
  }

  void follow_edges(const Window<Share> window, std::span<const WeightedEdge> run, Range nodes,
                    double* sums) {
    const bool weighted = matrix_.out_links.weighted;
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
    found_.partial_sums += partial_sums;
    found_.edges += edges;
    tell(progress_, "verifying", found_.edges.edges, matrix_.facts.edges / matrix_.team->size());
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

  void compare(Range nodes, const double* sums) {
    const SolveOptions& options = solution_.options;
    auto teleport_part = parts_of(options.personalization, nodes.begin);
    auto dead_end_part = parts_of(
        options.dangling.empty() ? options.personalization : options.dangling, nodes.begin);
    ranks_.scan(nodes, [&](std::uint64_t node, std::span<const Real> ranks) {
      for (const double rank : ranks) {
        const double jumps =
            from_dead_ends_ * dead_end_part(node) + (1 - beta_) * teleport_part(node);
        found_.distance += std::abs(beta_ * sums[node++ - nodes.begin] + jumps - rank);
      }
    });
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
