// In-links are the edges by destination, for graphs whose old ranks can be fetched at random from
// the cache. A sum then stays in a register, and an edge costs no store. In the field's terms this
// is a sliced ELLPACK layout whose rows are sorted by length.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "graph/src/matrix/building/builder.hpp"
#include "graph/src/matrix/edges.hpp"

namespace pagerank::detail {

/// Most links lead to higher nodes, or to lower ones, as citations lead to older papers. Or about
/// as many lead each way, as in an undirected graph.
enum class Direction : std::uint8_t { forwards, backwards, both_ways };

class InLinks : public Edges {
 public:
  /// A lane is one of the sums that are taken together, to hide the latency of their additions.
  static constexpr std::uint32_t kLanes = 8;
  static constexpr std::uint64_t kMostNodes = std::uint64_t{1} << 30;
  /// A kernel may look this many sources past the last, to prefetch their shares.
  static constexpr std::size_t kLookAhead = 32;

  /// Slices hold destinations, by falling in-degree, with the sources of their in-links. A slice
  /// has a source for every lane, and a lane that has run out names node N, whose share is always
  /// 0. Most destinations come in groups, with a lane each. The first ones are hubs, which take all
  /// lanes. Before its slices a hub has runs: single sources, each the first of kLanes consecutive
  /// ones.
  struct Slices {
    std::span<const std::uint16_t> destinations;  // Destinations count from the start of the part.
    std::size_t hubs = 0;
    /// These count each hub's runs and slices, and then each group's slices.
    std::span<const std::uint32_t> counts;
    std::span<const Node> sources;
    /// There is a weight for each source, or these are null. A weighted graph has no runs.
    const double* weights = nullptr;
    const float* rounded_weights = nullptr;
    std::uint64_t edges = 0;

    template <class Real>
    [[nodiscard]] const Real* weights_as() const {
      return std::get<const Real*>(std::pair(weights, rounded_weights));
    }
    /// Returns the bytes that a sweep reads, if its sums take `sum_bytes` each.
    [[nodiscard]] std::uint64_t bytes(std::size_t sum_bytes) const {
      return destinations.size_bytes() + counts.size_bytes() +
             sources.size() * (sizeof(Node) + (weights != nullptr ? sum_bytes : 0));
    }
  };

  /// A Part holds the in-links of a tile, or of a piece of one, and is one thread's task.
  /// Gauss-Seidel sweeps treat dead ends and self-loops apart from the rest.
  struct Part {
    Range nodes;
    Slices live;  // The live nodes are those that are no dead ends.
    Slices dead_ends;
    /// The nodes with self-loops ascend, and count from the start of the part.
    std::span<const std::uint16_t> self_loops;
    const double* loop_weights = nullptr;

    [[nodiscard]] double loop_weight(std::size_t loop) const {
      return loop_weights != nullptr ? loop_weights[loop] : 1;
    }
    [[nodiscard]] std::uint64_t edges() const {
      return live.edges + dead_ends.edges + self_loops.size();
    }
    [[nodiscard]] std::uint64_t bytes(std::size_t sum_bytes) const {
      return live.bytes(sum_bytes) + dead_ends.bytes(sum_bytes) + self_loops.size_bytes();
    }
  };

  /// A Recipe holds what the in-links are made from.
  struct Recipe {
    std::shared_ptr<const Batch> slabs;
    Partition tiles;
    OutLinks out_links;  // The out-links must be in memory.
    int threads;
  };

  explicit InLinks(const Recipe& job);

  /// The parts are in the order of their nodes.
  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
  /// The waves run in the direction in which most links lead. Each lists its parts, the largest
  /// first.
  [[nodiscard]] const std::vector<std::vector<std::size_t>>& waves() const { return waves_; }
  /// The fresh bit lies above all nodes. It marks the sources whose newest share a Gauss-Seidel
  /// sweep may take: those in an earlier wave, or in the destination's own part.
  [[nodiscard]] Node fresh_bit() const { return fresh_bit_; }
  [[nodiscard]] Direction direction() const { return direction_; }
  [[nodiscard]] std::uint64_t resident_bytes() const;

  /// Calls `visit(source, destination, weight)` for each edge of some rows of a part.
  template <class Visit>
  void for_each_edge(const Part& part, const Slices& rows, Visit&& visit) const {
    const Node* source = rows.sources.data();
    const std::uint32_t* count = rows.counts.data();
    const auto visit_link = [&](std::size_t row, Node step) {
      const Node node = (*source & ~fresh_bit_) + step;
      if (node == nodes_) return;
      visit(node, static_cast<Node>(part.nodes.begin + rows.destinations[row]),
            rows.weights != nullptr ? rows.weights[source - rows.sources.data()] : 1.0);
    };
    for (std::size_t row = 0; row < rows.destinations.size();) {
      const bool is_hub = row < rows.hubs;
      for (std::uint32_t runs = is_hub ? *count++ : 0; runs != 0; --runs, ++source) {
        for (Node step = 0; step < kLanes; ++step) visit_link(row, step);
      }
      for (std::uint32_t slices = *count++; slices != 0; --slices) {
        for (std::size_t lane = 0; lane < kLanes; ++lane, ++source)
          visit_link(is_hub ? row : row + lane, 0);
      }
      row += is_hub ? 1 : kLanes;
    }
  }

  void walk(Range stripes, EdgeReader& reader) const override;

 private:
  std::vector<Part> parts_;
  std::vector<std::vector<std::size_t>> waves_;
  Node nodes_;
  Node fresh_bit_;
  Direction direction_;
  std::shared_ptr<Arena> memory_;
};

/// LazyInLinks are made when they are first asked for, by whichever thread that is.
class LazyInLinks {
 public:
  explicit LazyInLinks(InLinks::Recipe job) : job_(std::move(job)) {}
  const InLinks& get() {
    std::call_once(once_, [this] {
      links_.emplace(job_);
      job_.slabs.reset();
    });
    return *links_;
  }
  [[nodiscard]] bool made() const { return links_.has_value(); }

 private:
  InLinks::Recipe job_;
  std::once_flag once_;
  std::optional<InLinks> links_;
};

}  // namespace pagerank::detail
