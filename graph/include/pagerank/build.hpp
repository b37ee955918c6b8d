// Building a graph from edges that a program holds, under the program's own ids.
#pragma once

#include "pagerank/graph.hpp"

namespace pagerank {

/// These mean what they do in ReadOptions.
struct EdgeOptions {
  bool undirected = false;
  bool weights = false;
  bool count_duplicates = false;
  bool drop_self_loops = false;
};

/// Takes edges a part at a time, so that they need never be copied whole. Parts of many thousands
/// are fastest. A graph's ids are all numbers, or all names in UTF-8 that are not empty.
class GraphBuilder {
 public:
  /// The callbacks are kept until finish() returns.
  explicit GraphBuilder(const EdgeOptions& edges = {}, const BuildOptions& build = {});
  GraphBuilder(GraphBuilder&&) noexcept;
  GraphBuilder& operator=(GraphBuilder&&) noexcept;
  ~GraphBuilder();

  /// `weights` has one entry an edge if the options ask for weights, and is otherwise empty.
  void add_edges(std::span<const std::uint64_t> sources, std::span<const std::uint64_t> targets,
                 std::span<const double> weights = {});
  void add_edges(std::span<const std::string_view> sources,
                 std::span<const std::string_view> targets, std::span<const double> weights = {});
  /// These exist even without edges.
  void add_nodes(std::span<const std::uint64_t> ids);
  void add_nodes(std::span<const std::string_view> names);

  /// The builder is of no use after this, or after any of its functions has thrown.
  Graph finish();

 private:
  class State;
  State& state();

  std::unique_ptr<State> state_;
};

}  // namespace pagerank
