// A built graph consists of its plan, its ids, its out-degrees and its edges.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "base/src/team.hpp"
#include "graph/src/matrix/building/input.hpp"
#include "graph/src/matrix/edge_types/csr.hpp"
#include "graph/src/matrix/edge_types/in_links.hpp"
#include "graph/src/matrix/edge_types/triplet_list.hpp"
#include "graph/src/matrix/exchange.hpp"
#include "pagerank/build.hpp"
#include "pagerank/source.hpp"

namespace pagerank::detail {

/// A graph has a Sharing only where a team shares it.
struct Sharing {
  Exchange exchange;
  Storage storage;      // The storage counts as a file if any process sweeps one.
  bool storage_in_ram;  // It is set if every process that sweeps a file has that file in RAM.
};

/// LazyRows are made by the first thread that asks for them.
class LazyRows {
 public:
  template <class Make>
  const SparseRows& get(Make make) {
    const std::lock_guard lock(mutex_);
    if (rows_.starts.empty()) rows_ = make();
    return rows_;
  }

 private:
  std::mutex mutex_;
  SparseRows rows_;
};

/// A Matrix is what a Graph holds. In a team, `edges` and `out_links` cover this process's stripes
/// and nodes.
struct Matrix {
  Plan plan;
  Facts facts;
  Labels labels;
  OutLinks out_links;
  Shape shape;  // The edges were laid out in the chunks of this shape.
  std::shared_ptr<const Edges> edges;
  std::shared_ptr<LazyInLinks> lazy_in_links;  // It is null if the planner has allowed none.
  std::shared_ptr<LazyRows> rows_to_push = std::make_shared<LazyRows>();
  Team* team = this_team();
  /// Process p owns stripes first_stripes[p] to first_stripes[p + 1].
  std::vector<std::uint64_t> first_stripes;
  std::shared_ptr<const Sharing> sharing;
  std::shared_ptr<const SparseRows> original;  // Only a lift has an original.

  [[nodiscard]] std::uint64_t nodes() const { return plan.blocks.nodes(); }
  [[nodiscard]] std::uint64_t sweep_cost() const { return cost_in_edges(nodes(), facts.edges); }
  [[nodiscard]] int threads() const { return threads_for(sweep_cost(), plan.options.threads); }
  /// Unless the in-links are the graph's layout, the first call makes them.
  [[nodiscard]] const InLinks& in_links() const { return lazy_in_links->get(); }
  /// A kernel, which is chosen by the layout, gets at its own kind of edges by this.
  template <class Kind>
  [[nodiscard]] const Kind& edges_as() const {
    return static_cast<const Kind&>(*edges);
  }
  void adopt(const Stored& stored) {
    facts = stored.facts;
    out_links = stored.out_links;
    edges = stored.store;
  }
  [[nodiscard]] Range stripes_of(std::size_t process) const {
    return {first_stripes[process], first_stripes[process + 1]};
  }
  [[nodiscard]] Range nodes_of(std::size_t process) const {
    return plan.tiling.stripes.range(stripes_of(process));
  }
  [[nodiscard]] Range own_nodes() const { return nodes_of(team->index()); }
  [[nodiscard]] Range own_blocks() const {
    return team->size() > 1 ? stripes_of(team->index()) : Range{0, plan.blocks.count()};
  }

  /// Calls `visit(stripes, nodes)` for each run of nodes whose sums are computed together, with the
  /// stripes that must be scanned for them: each of the blocks, or else all of them at once.
  template <class Visit>
  void for_each_pass(Range blocks, bool block_by_block, Visit&& visit) const {
    const bool striped = plan.options.method == Method::block_stripe;
    for_each_part(blocks, block_by_block ? 1 : blocks.size(), [&](Range part) {
      visit(striped ? part : Range{0, 1}, plan.blocks.range(part));
    });
  }
};

/// GraphAccess lets the library reach the private parts of the public classes.
struct GraphAccess {
  static Graph wrap(std::shared_ptr<const Matrix> matrix) { return Graph(std::move(matrix)); }
  static const std::shared_ptr<const Matrix>& matrix(const Graph& graph) { return graph.matrix_; }

  template <class Open>
  static Source source(Open open_input) {
    Source made;
    made.open_ = [open_input](const BuildOptions& build, Input& input) {
      input = open_input(build);
    };
    return made;
  }
  /// Returns the graph that the source was made of, if there is one.
  static const std::optional<Graph>& built(const Source& source) { return source.built_; }
  static Input open(const Source& source, const BuildOptions& build) {
    Input input;
    source.open_(build, input);
    return input;
  }
};

}  // namespace pagerank::detail
