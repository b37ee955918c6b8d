// This file shares local queries out among the threads, hands those that are not local after all
// to a full solve, and chooses the nodes that are listed.
#include <cmath>

#include "base/src/compensated_sum.hpp"
#include "base/src/fail.hpp"
#include "solver/src/local/forward_push.hpp"
#include "solver/src/local/full_solve.hpp"
#include "solver/src/node_values.hpp"
#include "solver/src/rank_sort.hpp"
#include "solver/src/solution.hpp"

namespace pagerank {
namespace detail {
namespace {

/// So many queries are taken at a time. Full solves of one batch are swept side by side, which
/// bears on their last digits, so the number must not depend on the threads.
constexpr std::size_t kQueriesAtOnce = 512;
/// Pushing along every edge once takes about half as long as a full solve. But up to so many edges
/// are always allowed, as they take under a millisecond.
constexpr std::uint64_t kLeastPushWork = 1 << 17;

/// Drops the links of weight 0, and turns each other weight into its part of its row.
SparseRows with_parts(SparseRows rows, const Column<double>& totals) {
  if (rows.weights.empty()) return rows;
  std::uint64_t kept = 0;
  for (std::uint64_t node = 0, link = 0; node + 1 < rows.starts.size(); ++node) {
    for (; link < rows.starts[node + 1]; ++link) {
      if (rows.weights[link] == 0) continue;
      rows.targets[kept] = rows.targets[link];
      rows.weights[kept++] = rows.weights[link] / *totals.at(node);
    }
    rows.starts[node + 1] = kept;
  }
  return rows;
}

class LocalQueries {
 public:
  LocalQueries(const Graph& graph, const PushOptions& options)
      : graph_(graph), matrix_(*GraphAccess::matrix(graph)), options_(options) {
    check_push_options(options);
    const Plan& plan = matrix_.plan;
    if (matrix_.team->size() > 1)
      fail<OptionError>(
          ABOUT("threshold") "push runs in one process; start only one, or leave out " OPTION(
              "--threshold"));
    const std::uint64_t row_bytes =
        8 * matrix_.nodes() + matrix_.facts.edges * (matrix_.out_links.weighted ? 12 : 4);
    // Making the rows takes them twice. Afterwards that room serves the threads' tables.
    if (plan.storage != Storage::memory || plan.ranks != Storage::memory ||
        3 * row_bytes > plan.spare_bytes)
      fail<OptionError>(ABOUT("threshold") "push needs the graph in memory, with {} MiB to spare for its out-links; allow more " OPTION("--memory") " and keep nothing in a file, or leave out " OPTION("--threshold"), ceil_div(3 * row_bytes, kMiB));
    const std::uint64_t most_nodes = (plan.spare_bytes - row_bytes) / 2 / ForwardPush::kBytesANode;
    const std::uint64_t work = std::max(matrix_.sweep_cost(), kLeastPushWork);
    const ForwardPush::Limits limits{work, std::min(most_nodes, work)};
    // No table has more slots than the graph has nodes, rounded up.
    const std::uint64_t a_thread = std::min(limits.nodes, matrix_.nodes() / 4) + 1;
    const auto threads = std::clamp<std::uint64_t>(most_nodes / a_thread, 1, plan.options.threads);
    const SparseRows& rows = matrix_.rows_to_push->get(
        [&] { return with_parts(to_rows(graph, plan.options), matrix_.out_links.weights); });
    workers_ = std::vector<Worker>(threads, Worker{{rows, options, limits}});
  }

  void answer(std::vector<NodeValues>& queries, const std::function<void(LocalRanking)>& visit) {
    for (NodeValues& seeds : queries) {
      if (seeds.empty()) fail<OptionError>(ABOUT("threshold") "push needs seeds to start from");
      scale_to_one(seeds, matrix_.nodes(), "personalization");
    }
    std::vector<std::optional<LocalRanking>> results(queries.size());
    // Each check takes all threads itself, and the memory of a solve.
    parallel_for(queries.size(), options_.verify ? 1 : static_cast<int>(workers_.size()),
                 [&](std::size_t query, int worker) {
                   if (worker == 0) tell(options_.progress, "ranking", done_ + query, 0);
                   auto& [loop, whole] = workers_[worker];
                   if (loop.run(queries[query], whole))
                     results[query] = listed(queries[query], whole);
                 });
    // Each result is handed on as soon as those before it are, so that few are held.
    std::size_t visited = 0;
    const auto hand_on = [&] {
      for (; visited < results.size() && results[visited]; ++visited, ++done_)
        visit(*std::move(results[visited]));
    };
    hand_on();
    if (visited == results.size()) return;
    const auto next_unanswered = [&, query = visited]() mutable -> std::optional<NodeValues> {
      while (query < results.size() && results[query]) ++query;
      return query < results.size() ? std::optional(queries[query++]) : std::nullopt;
    };
    const auto take = [&](const Ranking& ranking) {
      results[visited] = listed(queries[visited], from_below(ranking));
      hand_on();
    };
    // Each value will lack about half of this. That is less than push may leave, and so little for
    // all nodes together that even ranks which are spread thinly are kept.
    const double lack = std::min(options_.threshold, 1e-3 / static_cast<double>(matrix_.nodes()));
    solve_many(graph_, next_unanswered, take,
               full_solve_for(options_, std::max(lack * (1 - options_.beta), 1e-14)));
  }

 private:
  struct alignas(2 * kCacheLine) Worker {
    ForwardPush loop;
    LocalRanking whole{};
  };

  /// Both a solve's ranks and the exact ones sum to 1, so no rank is too high by more than half of
  /// the L1 bound. Values that are nowhere too high have an L1 error of what their sum lacks.
  [[nodiscard]] LocalRanking from_below(const Ranking& ranking) const {
    const double too_high = ranking.error_bound() / 2 + 1e-15 / (1 - options_.beta);
    if (!(too_high < 1e-3))
      fail<OptionError>(
          ABOUT("beta") "beta is too near 1 for this query to converge; lower it, or raise " OPTION(
              "--threshold"));
    const double* ranks = std::get<0>(RankingAccess::solution(ranking).ranks).at(0);
    LocalRanking whole;
    CompensatedSum sum;
    for (Node node = 0; node < matrix_.nodes(); ++node) {
      if (ranks[node] <= too_high) continue;
      whole.best.push_back({node, ranks[node] - too_high});
      sum += whole.best.back().rank;
    }
    whole.error = std::max(0.0, 1 - sum.value());
    return whole;
  }

  [[nodiscard]] LocalRanking listed(const NodeValues& seeds, const LocalRanking& whole) const {
    LocalRanking result{.error = whole.error};
    if (options_.verify) result.verification = verify_push(graph_, seeds, whole, options_);
    std::vector<RankedNode>& best = result.best;
    const std::size_t top = std::min<std::uint64_t>(options_.top, whole.best.size());
    best.reserve(std::min(2 * top + 1, whole.best.size()));
    // Whenever the list is twice too long it is cut, and no worse node is taken from then on.
    double least = std::numeric_limits<double>::denorm_min();
    for (const RankedNode& one : whole.best) {
      if (one.rank < least || (options_.among && !options_.among(one.node)) ||
          (options_.exclude_seeds && is_seed(one.node, seeds)))
        continue;
      best.push_back(one);
      if (best.size() <= 2 * top) continue;
      std::nth_element(best.data(), best.data() + top, best.data() + best.size(), kBetter);
      least = best[top].rank;
      best.resize(top);
    }
    sort_by_rank(best, 1);
    best.resize(std::min(top, best.size()));
    return result;
  }

  const Graph& graph_;
  const Matrix& matrix_;
  const PushOptions& options_;
  std::vector<Worker> workers_;
  std::uint64_t done_ = 0;
};

}  // namespace
}  // namespace detail

void check_push_options(const PushOptions& options) {
  check(SolveOptions{.beta = options.beta});
  if (!(options.threshold > 0) || !std::isfinite(options.threshold))
    detail::fail<OptionError>(ABOUT("threshold") "the threshold must be finite and above 0, not {}",
                              options.threshold);
}

LocalRanking push(const Graph& graph, NodeValues seeds, const PushOptions& options) {
  std::vector<NodeValues> queries(1);
  queries[0] = std::move(seeds);
  LocalRanking result;
  detail::LocalQueries(graph, options).answer(queries, [&](LocalRanking one) {
    result = std::move(one);
  });
  return result;
}

void push_many(const Graph& graph, const std::function<std::optional<NodeValues>()>& next,
               const std::function<void(LocalRanking)>& visit, const PushOptions& options) {
  detail::LocalQueries local(graph, options);
  for (std::optional<NodeValues> seeds = next(); seeds;) {
    std::vector<NodeValues> queries;
    // Queries with very many seeds are taken fewer at a time.
    for (std::size_t held = 0; seeds && held < detail::kQueriesAtOnce; seeds = next()) {
      held += 1 + seeds->size() / 1024;
      queries.push_back(*std::move(seeds));
    }
    local.answer(queries, visit);
  }
}

}  // namespace pagerank
