// Hands a program's arrays of edges to the Collector, as a parser hands it pieces of text.
#include <cmath>

#include "base/src/fail.hpp"
#include "base/src/parallel.hpp"
#include "graph/src/assemble.hpp"
#include "graph/src/ingest/collector.hpp"
#include "graph/src/ingest/summary.hpp"
#include "pagerank/build.hpp"

namespace pagerank {

using detail::fail;

class GraphBuilder::State {
 public:
  State(const EdgeOptions& edges, const BuildOptions& build)
      : collector_(build, edges.weights),
        options_(edges),
        build_(build),
        pieces_(collector_.pieces()) {}

  template <class Key>
  void add_edges(std::span<const Key> sources, std::span<const Key> targets,
                 std::span<const double> weights) {
    if (targets.size() != sources.size())
      fail<OptionError>("{} sources for {} targets", sources.size(), targets.size());
    if (weights.size() != (options_.weights ? sources.size() : 0)) {
      fail<OptionError>("{} weights for {} {} edges", weights.size(), sources.size(),
                        options_.weights ? "weighted" : "unweighted");
    }
    settle_kind<Key>();
    for (std::size_t first = 0; first < sources.size();) {
      std::vector<detail::Range> parts;
      while (first < sources.size() && parts.size() < pieces_.size()) {
        parts.push_back({first, end_of_piece(sources, targets, first)});
        first = parts.back().end;
      }
      detail::parallel_for(parts.size(), collector_.threads(), [&](std::size_t piece, int) {
        pieces_[piece].clear();
        for (std::size_t i = parts[piece].begin; i < parts[piece].end; ++i) {
          const double* weight = weights.empty() ? nullptr : &weights[i];
          if (weight != nullptr && !(std::isfinite(*weight) && *weight >= 0))
            fail<InputError>("edge {} has weight {}", added_ + i, *weight);
          pieces_[piece].add(id_of(sources[i]), id_of(targets[i]), weight, options_.undirected);
        }
      });
      collector_.add_pieces(std::span(pieces_).first(parts.size()));
    }
    added_ += sources.size();
  }

  template <class Key>
  void add_nodes(std::span<const Key> ids) {
    settle_kind<Key>();
    for (const Key& id : ids) collector_.add_node(id_of(id));
  }

  Graph finish() {
    pieces_.clear();
    const detail::EdgeRules rules{options_.count_duplicates, options_.drop_self_loops};
    detail::Input input = std::move(collector_).finish(rules, "the graph");
    input.summary = [&](const detail::Facts& facts) {
      return detail::Summary{sizes_in_words(input, facts) + repeats_in_words(input, rules), {}};
    };
    return detail::assemble(input, build_);
  }

 private:
  static detail::Id id_of(std::uint64_t number) { return number; }
  static detail::Id id_of(std::string_view name) {
    if (name.empty()) fail<InputError>("a name is empty");
    return detail::Id(name);
  }

  template <class Key>
  void settle_kind() {
    const bool named = std::is_same_v<Key, std::string_view>;
    if (named_.value_or(named) != named) fail<OptionError>("ids are numbers or names, not both");
    named_ = named;
  }

  template <class Key>
  [[nodiscard]] std::size_t end_of_piece(std::span<const Key> sources, std::span<const Key> targets,
                                         std::size_t first) const {
    constexpr std::size_t kEdgeBytes = 8;
    if constexpr (std::is_same_v<Key, std::string_view>) {
      for (std::size_t bytes = 0; first < sources.size() && bytes < collector_.piece_bytes();
           ++first)
        bytes += kEdgeBytes + sources[first].size() + targets[first].size();
      return first;
    } else {
      return std::min(sources.size(), first + collector_.piece_bytes() / kEdgeBytes);
    }
  }

  detail::Collector collector_;
  EdgeOptions options_;
  BuildOptions build_;
  std::vector<detail::RawEdges> pieces_;
  std::optional<bool> named_;
  std::uint64_t added_ = 0;
};

GraphBuilder::GraphBuilder(const EdgeOptions& edges, const BuildOptions& build)
    : state_(std::make_unique<State>(edges, build)) {}
GraphBuilder::GraphBuilder(GraphBuilder&&) noexcept = default;
GraphBuilder& GraphBuilder::operator=(GraphBuilder&&) noexcept = default;
GraphBuilder::~GraphBuilder() = default;

GraphBuilder::State& GraphBuilder::state() {
  if (!state_) fail<OptionError>("this builder has finished its graph");
  return *state_;
}

void GraphBuilder::add_edges(std::span<const std::uint64_t> sources,
                             std::span<const std::uint64_t> targets,
                             std::span<const double> weights) {
  state().add_edges(sources, targets, weights);
}

void GraphBuilder::add_edges(std::span<const std::string_view> sources,
                             std::span<const std::string_view> targets,
                             std::span<const double> weights) {
  state().add_edges(sources, targets, weights);
}

void GraphBuilder::add_nodes(std::span<const std::uint64_t> ids) { state().add_nodes(ids); }
void GraphBuilder::add_nodes(std::span<const std::string_view> names) { state().add_nodes(names); }

Graph GraphBuilder::finish() {
  GraphBuilder spent = std::move(*this);
  return spent.state().finish();
}

}  // namespace pagerank
