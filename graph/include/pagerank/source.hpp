// This header declares a graph's edges before any layout, and what can be counted of them.
#pragma once

#include <vector>

#include "pagerank/graph.hpp"

namespace pagerank {

namespace detail {
struct Input;
}

/// A Source is where edges come from: a Graph, a file_source() or a model_source(). Nothing is read
/// or drawn until it is used, so a graph larger than memory can be saved or counted without
/// building it.
class Source {
 public:
  Source(const Graph& graph);

 private:
  friend detail::GraphAccess;
  Source() = default;

  std::function<void(const BuildOptions&, detail::Input&)> open_;
  std::optional<Graph> built_;
};

struct Counts {
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;
  std::uint64_t dead_ends = 0;
  std::uint64_t checksum = 0;
};

/// Entry 0 counts the zeros, and entry i the values from 2^(i - 1) to 2^i - 1. Empty entries at the
/// end are left out.
using Histogram = std::vector<std::uint64_t>;

struct Histograms {
  Histogram out_degree{};
  Histogram in_degree{};
  Histogram link_length{};  ///< A link's length is the difference between its two nodes.
};

class Statistics {
 public:
  struct Degrees {
    std::uint64_t min = 0;
    double median = 0;
    double mean = 0;
    std::uint64_t max = 0;
  };
  using NodeVisit =
      std::function<void(Node node, std::uint64_t in_degree, std::span<const Node> out_links)>;

  /// The counting uses only the threads, the memory, the work folder and the callbacks of `build`.
  explicit Statistics(const Source& source, const BuildOptions& build = {});

  [[nodiscard]] std::string id(Node node) const;
  /// Visits the nodes in order, each with its out-links in order.
  void for_each_node(const NodeVisit& visit) const;

  Counts counts;
  /// The counts of self-loops and of duplicates include what the reader dropped or merged.
  std::uint64_t self_loops = 0;
  std::uint64_t duplicates = 0;
  Degrees out_degree;
  Degrees in_degree;
  bool named = false;
  Histograms histograms;

 private:
  std::shared_ptr<const detail::Input> input_;
  std::vector<std::uint32_t> in_degrees_;
};

}  // namespace pagerank
