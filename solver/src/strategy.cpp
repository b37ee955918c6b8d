#include "solver/src/strategy.hpp"

#include "graph/src/matrix/planning/footprint.hpp"
#include "solver/src/acceleration/narrow_shares.hpp"
#include "solver/src/totals.hpp"

namespace pagerank::detail {
namespace {

/// Writing an edge's share to a bin and reading it back takes as long as moving so many shares.
constexpr double kBinCost = 4;
/// Shares of up to so many times the L2 cache are cheap to fetch again for every tile.
constexpr std::uint64_t kCheapToRefetch = 2;

/// Unused vectors cost as much as used ones, so fewer than these are faster one by one.
constexpr std::size_t kFewestSideBySide = 4;
/// With fewer edges a node, a sweep mostly moves the vectors, and eight suit the caches better than
/// sixteen.
constexpr std::uint64_t kLeastDegreeForSixteen = 12;

/// With beta nearer to 1, some errors of Gauss-Seidel sweeps shrink too slowly for single precision
/// to extrapolate.
constexpr double kMostGaussSeidelBeta = 0.99;
/// A Gauss-Seidel sweep costs more for each node than the power iteration's. With fewer edges a
/// node than this, it pays only if rank flows one way or into dead ends.
constexpr std::uint64_t kLeastUndirectedDegree = 8;
/// Where twice as many edges are short as by chance, the links form communities. Rank evens out
/// slowly between those, which extrapolation mends and narrow shares do not.
constexpr double kClusteredShortEdges = 4.0 / Locality::kShortReach;
/// Narrow shares also give way once so many sweeps have shrunk the residual by less than this.
constexpr std::size_t kSlowSweeps = 4;
constexpr double kSlowReduction = 0.1;

/// Up to this beta, even legs that have stalled gain a digit in 22 sweeps. That is accepted where
/// their sweeps are several times cheaper than power steps, and no other technique is at hand.
constexpr double kMostUnwatchedBeta = 0.9;

/// A longer cycle saves sweeps, but keeps more changes, which side by side outgrow the caches.
constexpr std::size_t kCycle = 8;
constexpr std::size_t kSideBySideCycle = 4;

/// Each node of each vector has the changes of a cycle, their sum and a teleport. Each node also
/// has its factors in a sweep.
std::uint64_t extrapolation_bytes(const Profile& graph, const SolveOptions& options,
                                  const Strategy& strategy) {
  const std::uint64_t listed = options.personalization.size() + options.dangling.size();
  return graph.own_nodes * (strategy.width * (strategy.cycle + 3) * sizeof(float) + 24) +
         listed * sizeof(NodeValues::value_type);
}

std::size_t choose_width(const Profile& graph, const SolveOptions& options, std::size_t vectors) {
  if (vectors < kFewestSideBySide || !graph.allows_in_links ||
      options.precision != Precision::float64 || options.norm != Norm::l1 ||
      (options.accelerate && options.beta > kMostUnwatchedBeta))
    return 1;
  const auto fits = [&](std::size_t width) {
    // Four vectors of doubles, and a personalization that may name every node, twice.
    const std::uint64_t listed =
        2 * graph.nodes + options.start.size() + 2 * options.dangling.size();
    std::uint64_t bytes =
        width * (4 * sizeof(double) * graph.nodes + sizeof(NodeValues::value_type) * listed);
    if (options.accelerate)
      bytes += extrapolation_bytes(graph, options, {.width = width, .cycle = kSideBySideCycle});
    return bytes <= graph.spare_bytes;
  };
  if (vectors > kFewSideBySide && graph.edges >= kLeastDegreeForSixteen * graph.nodes &&
      fits(kSideBySide))
    return kSideBySide;
  return fits(kFewSideBySide) ? kFewSideBySide : 1;
}

KernelChoice choose_kernel(const Profile& graph, const Caches& caches, std::size_t share_bytes,
                           std::uint64_t spare_bytes) {
  if (graph.layout == &kTripletLayout) return {KernelName::plain};
  if (graph.layout == &kCsrLayout) return {KernelName::csr};
  if (graph.layout == &kInLinkLayout) return {KernelName::pull};
  if (graph.method == Method::block_based) return {KernelName::filter};
  // For each tile, the direct kernel fetches all shares, or a cache line for each distant edge.
  const std::uint64_t all_shares = graph.nodes * share_bytes;
  const auto edges = static_cast<double>(graph.edges);
  const double fetched =
      std::min(static_cast<double>(graph.tiles) * static_cast<double>(all_shares),
               (1 - graph.locality.cached) * edges * kCacheLine);
  const bool bins_pay = all_shares > kCheapToRefetch * caches.l2 &&
                        fetched > kBinCost * static_cast<double>(share_bytes) * edges;
  return {bins_pay ? KernelName::binned : KernelName::direct, spare_bytes / 8 * 7};
}

}  // namespace

Profile profile_of(const Matrix& matrix) {
  const Plan& plan = matrix.plan;
  return {.nodes = matrix.nodes(),
          .edges = matrix.facts.edges,
          .locality = matrix.shape.locality,
          .layout = plan.layout,
          .method = plan.options.method,
          .tiles = plan.tiling.tiles.count(),
          .block_nodes = plan.blocks.largest(),
          .ranks_in_memory = plan.ranks == Storage::memory,
          .ranks_stay_cached = plan.ranks_stay_cached,
          .allows_in_links = matrix.lazy_in_links != nullptr,
          .seems_undirected = matrix.facts.dead_ends == 0 && plan.layout == &kInLinkLayout &&
                              matrix.in_links().direction() == Direction::both_ways,
          .own_nodes = matrix.team->largest(matrix.own_nodes().size()),
          .spare_bytes = matrix.team->smallest(plan.spare_bytes)};
}

Strategy choose(const Profile& graph, const Caches& caches, const SolveOptions& options,
                std::size_t vectors) {
  if (const std::size_t width = choose_width(graph, options, vectors); width > 1) {
    const Acceleration acceleration =
        options.accelerate ? Acceleration::gauss_seidel : Acceleration::none;
    return {.width = width,
            .for_doubles = {KernelName::side_by_side},
            .at_first = acceleration,
            .when_slow = acceleration,
            .opens_with_leg = options.accelerate && options.start.empty(),
            .cycle = kSideBySideCycle};
  }

  Strategy strategy{.cycle = kCycle};
  std::uint64_t spare = graph.spare_bytes;
  const std::uint64_t to_extrapolate = extrapolation_bytes(graph, options, strategy);
  if (options.accelerate && (!graph.ranks_in_memory || to_extrapolate > spare)) {
    // Narrow shares reuse the power step's memory.
    strategy.at_first = strategy.when_slow = Acceleration::narrow_shares;
    if (options.beta > kMostUnwatchedBeta || graph.nodes * kRankBytes <= caches.l2)
      strategy.when_overdue = Acceleration::none;
  } else if (options.accelerate) {
    spare -= to_extrapolate;
    const bool is_like_roads =
        graph.seems_undirected && graph.edges < kLeastUndirectedDegree * graph.nodes;
    if (graph.allows_in_links && graph.ranks_stay_cached && !is_like_roads &&
        options.beta <= kMostGaussSeidelBeta) {
      strategy.at_first = strategy.when_slow = Acceleration::gauss_seidel;
      // A given start may be better than single precision can hold. And a first power step may show
      // that in-links are not worth making.
      strategy.opens_with_leg = options.start.empty() && graph.layout == &kInLinkLayout;
    } else {
      const bool clustered = is_like_roads || graph.locality.short_edges > kClusteredShortEdges;
      strategy.at_first = clustered ? Acceleration::extrapolation : Acceleration::narrow_shares;
      strategy.when_slow = Acceleration::extrapolation;
    }
    if (options.beta > kMostUnwatchedBeta || strategy.at_first != Acceleration::extrapolation)
      strategy.when_overdue = Acceleration::extrapolation;
  }
  strategy.for_doubles = choose_kernel(graph, caches, sizeof(double), spare);
  strategy.for_floats = choose_kernel(graph, caches, sizeof(float), spare);
  if (!graph.ranks_in_memory) {
    const std::uint64_t to_keep = bytes_to_keep_narrow_shares(graph.nodes, graph.block_nodes);
    strategy.narrow_shares_resident = to_keep <= spare;
    if (strategy.narrow_shares_resident) spare -= to_keep;
  }
  strategy.for_narrow_shares = choose_kernel(graph, caches, sizeof(Narrow), spare);
  return strategy;
}

Acceleration Strategy::acceleration_after(std::span<const double> residuals) const {
  // The first two say little of how fast the rest will shrink.
  for (std::size_t i = 2; i + kSlowSweeps < residuals.size(); ++i) {
    if (residuals[i + kSlowSweeps] > kSlowReduction * residuals[i]) return when_slow;
  }
  return at_first;
}

}  // namespace pagerank::detail
