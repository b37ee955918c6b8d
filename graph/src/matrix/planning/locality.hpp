// Locality is how near the links of a graph stay to their sources, judged by a sample.
#pragma once

#include "base/src/hash.hpp"
#include "base/src/team.hpp"
#include "pagerank/graph.hpp"

namespace pagerank::detail {

/// Each figure is a part of all edges, from 0 to 1.
struct Locality {
  /// By chance, about one edge in sixteen is short.
  static constexpr std::uint64_t kShortReach = 32;

  double cached = 0;       // These edges find their source's rank in the cache.
  double short_edges = 0;  // The ends of these edges are less than N / kShortReach apart.

  /// Tells whether most links stay near their source, as in a web crawl.
  [[nodiscard]] bool local() const { return cached >= 0.8; }
};

/// Counts a sample of edges.
struct LocalityCounts {
  static constexpr Node kCachedReach = 16384;

  /// An edge is cached if its ends are near each other, or, as in a star, next to those of one of
  /// the two edges before it.
  void add(std::uint64_t nodes, Edge edge, Edge last, Edge last_but_one, double weight = 1) {
    const auto near = [](Node a, Node b, std::uint64_t reach) {
      return std::max(a, b) - std::min(a, b) <= reach;
    };
    const auto follows = [&](Edge other) {
      return near(edge.source, other.source, 2) && near(edge.destination, other.destination, 2);
    };
    edges += weight;
    if (near(edge.source, edge.destination, kCachedReach) || follows(last) || follows(last_but_one))
      cached += weight;
    if (near(edge.source, edge.destination, nodes / Locality::kShortReach)) short_edges += weight;
  }

  LocalityCounts& operator+=(const LocalityCounts& other) {
    edges += other.edges;
    cached += other.cached;
    short_edges += other.short_edges;
    return *this;
  }
  [[nodiscard]] Locality parts() const {
    return edges == 0 ? Locality{1, 1} : Locality{cached / edges, short_edges / edges};
  }

  double edges = 0;
  double cached = 0;
  double short_edges = 0;
};

/// A small graph is in the cache anyway, and sampling it would take longer than a sweep.
constexpr bool too_small_to_sample(std::uint64_t nodes, std::uint64_t edges) {
  return nodes <= LocalityCounts::kCachedReach && edges < 32768;
}

/// `edge_at(i)` gives one of this process's `edges`, in the order in which they came.
template <class EdgeAt>
Locality sample_locality(std::uint64_t nodes, std::uint64_t edges, EdgeAt edge_at, Team& team) {
  if (too_small_to_sample(nodes, team.sum(edges))) return {1, 1};
  const std::uint64_t samples = std::min<std::uint64_t>(edges, 256);
  LocalityCounts counts;
  for (std::uint64_t sample = 0; sample < samples; ++sample) {
    const std::uint64_t index = sample * edges / samples + mix(sample) % (edges / samples);
    const auto before = [&](std::uint64_t distance) {
      return index >= distance && nodes > LocalityCounts::kCachedReach ? edge_at(index - distance)
                                                                       : Edge{};
    };
    counts.add(nodes, edge_at(index), before(1), before(2),
               static_cast<double>(edges) / static_cast<double>(samples));
  }
  return team.sum(counts).parts();
}

}  // namespace pagerank::detail
