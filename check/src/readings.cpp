#include "check/src/readings.hpp"

#include "graph/src/assemble.hpp"
#include "graph/src/rewire.hpp"

namespace pagerank::detail {
namespace {

/// These bytes serve the buffers of a list's reader, and later the series and candidates of a
/// search.
constexpr std::uint64_t kCheckBytes = 6 * kMiB;

}  // namespace

Readings::Readings(const Source& source, const CheckOptions& options)
    : source_(source), options_(options), build_(options.build) {
  build_.reserved += kCheckBytes;
  if (const auto& built = GraphAccess::built(source)) {
    right_graph_ = std::make_unique<Graph>(*built);
    // The caller's graph stays, so others get only what it has left of the cap.
    const Plan& plan = GraphAccess::matrix(*built)->plan;
    if (build_.memory != 0) build_.reserved += plan.budget_bytes - plan.spare_bytes;
  } else {
    Input input = GraphAccess::open(source, build_);
    build_.reserved += input.rows->shape().nodes / 8;  // A bit says whether a node is listed.
    right_graph_ = std::make_unique<Graph>(assemble(std::move(input), build_));
    if (build_.memory == 0) source_ = *right_graph_;  // A pipe could not be read again.
  }
  const ReadOptions& read = options.read;
  edges_ = {read.undirected, right_graph_->weighted(), read.count_duplicates, read.drop_self_loops};
  // What there is to say of the input has been said.
  build_.note = build_.warning = nullptr;
}

std::optional<Input> Readings::misread(Fault fault) const {
  const auto rewire = [&](Rewiring how) {
    return rewired(GraphAccess::open(source_, build_), how, build_, "the graph");
  };
  const auto reread = [&](bool EdgeOptions::*rule, bool value) -> std::optional<Input> {
    if (!options_.reread || edges_.*rule == value) return std::nullopt;
    EdgeOptions edges = edges_;
    edges.*rule = value;
    return GraphAccess::open(options_.reread(edges), build_);
  };
  const bool merges = !edges_.count_duplicates;
  switch (fault) {
    case Fault::reversed:
      return rewire({.reverse = true});
    case Fault::made_undirected:
      if (edges_.undirected) return std::nullopt;
      return rewire({.mirror = true, .merge_duplicates = merges});
    case Fault::kept_directed:
      return reread(&EdgeOptions::undirected, false);
    case Fault::weights_ignored:
      if (!edges_.weights) return std::nullopt;
      return rewire({.drop_weights = true});
    case Fault::weights_used:
      return reread(&EdgeOptions::weights, true);
    case Fault::duplicates_merged:  // A stored graph may have duplicates despite the options.
      return rewire({.merge_duplicates = true});
    default:
      return reread(&EdgeOptions::count_duplicates, true);
  }
}

bool Readings::for_each(const Visit& visit, const std::function<bool()>& is_wanted) {
  const std::uint64_t nodes = right_graph_->nodes();
  const std::uint64_t checksum = right_graph_->checksum();
  visit(*right_graph_, {});
  right_graph_.reset();
  bool all_fitted = true;
  for (const Fault fault : {Fault::duplicates_merged, Fault::duplicates_counted, Fault::reversed,
                            Fault::made_undirected, Fault::kept_directed, Fault::weights_ignored,
                            Fault::weights_used}) {
    if (!is_wanted()) break;
    if (build_.memory != 0) release_free_memory();
    std::optional<Graph> graph;
    try {
      if (auto input = misread(fault)) graph = assemble(*std::move(input), build_);
    } catch (const OptionError& error) {
      all_fitted = all_fitted && error.option() != "memory";
    } catch (const InputError&) {
      continue;  // The input may have no weights, for example.
    }
    if (graph && graph->nodes() == nodes && graph->checksum() != checksum)
      visit(*graph, only(fault));
  }
  return all_fitted;
}

}  // namespace pagerank::detail
