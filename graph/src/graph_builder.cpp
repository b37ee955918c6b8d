// A program's arrays come in here. Its edges go to the Collector, and its rows straight to the
// builder.
#include "base/src/fail.hpp"
#include "base/src/parallel.hpp"
#include "graph/src/assemble.hpp"
#include "graph/src/ingest/collector.hpp"
#include "graph/src/ingest/compressed_rows.hpp"
#include "graph/src/ingest/summary.hpp"
#include "pagerank/build.hpp"

namespace pagerank {

using detail::fail;
using detail::IntegerReader;

namespace {

void check_weight_count(std::size_t weights, std::size_t edges, const EdgeOptions& options) {
  if (weights == (options.weights ? edges : 0)) return;
  fail<OptionError>("{} weights for {} {} edges", weights, edges,
                    options.weights ? "weighted" : "unweighted");
}

detail::EdgeRules rules_of(const EdgeOptions& options) {
  return {options.count_duplicates, options.drop_self_loops};
}

Graph assemble_with_summary(detail::Input input, const EdgeOptions& edges,
                            const BuildOptions& build) {
  input.summary = [input, edges](const detail::Facts& facts) {
    return detail::Summary{sizes_in_words(input, facts) + repeats_in_words(input, rules_of(edges)),
                           {}};
  };
  return detail::assemble(std::move(input), build);
}

/// Edges that lead both ways are no longer rows, so they go the way of other edges.
Graph from_mirrored_rows(const detail::CompressedRows& given, const EdgeOptions& edges,
                         const BuildOptions& build) {
  GraphBuilder builder(edges, build);
  detail::Rows rows;
  std::vector<std::uint64_t> nodes;
  std::vector<Node> sources;
  for (std::uint64_t chunk = 0; chunk < given.shape().chunks(); ++chunk) {
    given.gather(chunk, rows);
    nodes.clear();
    sources.clear();
    rows.for_each([&](Node source, detail::Range row) {
      nodes.push_back(source);
      sources.resize(row.end, source);
    });
    builder.add_nodes(nodes);
    builder.add_edges({sources.data(), rows.edges, 1}, {rows.destinations.data(), rows.edges, 1},
                      {rows.weights.data(), rows.weighted ? rows.edges : 0});
    detail::tell(build.progress, "reading", chunk, given.shape().chunks());
  }
  return builder.finish();
}

}  // namespace

Graph from_rows(Integers starts, Integers targets, std::span<const double> weights,
                const EdgeOptions& edges, const BuildOptions& build) {
  check_weight_count(weights.size(), targets.size(), edges);
  const auto rows = std::make_shared<detail::CompressedRows>(starts, targets, weights,
                                                             edges.weights, rules_of(edges));
  return edges.undirected ? from_mirrored_rows(*rows, edges, build)
                          : assemble_with_summary({rows}, edges, build);
}

class GraphBuilder::State {
 public:
  State(const EdgeOptions& edges, const BuildOptions& build)
      : collector_(build, edges.weights), options_(edges), build_(build) {}

  void add_edges(const detail::EdgeColumns& edges) {
    begin_part(false, edges.size(), edges.targets.size(), edges.weights.size());
    if (options_.undirected) {
      const std::size_t piece_edges = piece_bytes(edges.size()) / kEdgeBytes;
      add_in_pieces(
          edges.size(), edges.weights, [&](std::size_t first) { return first + piece_edges; },
          [&](std::size_t edge, bool is_target) {
            return detail::Id(number_in(is_target ? edges.targets : edges.sources, edge));
          });
    } else if (!collector_.add_edges(edges) || collector_.largest_id() > INT64_MAX) {
      // These calls throw for the first faulty edge.
      for (std::size_t edge = 0; edge < edges.size(); ++edge) {
        weight_in(edges.weights, edge);
        number_in(edges.sources, edge);
        number_in(edges.targets, edge);
      }
    }
    added_ += edges.size();
  }

  void add_edges(std::span<const std::string_view> sources,
                 std::span<const std::string_view> targets, std::span<const double> weights) {
    begin_part(true, sources.size(), targets.size(), weights.size());
    const auto end_of_piece = [&, most_bytes = piece_bytes(sources.size())](std::size_t edge) {
      for (std::size_t bytes = 0; edge < sources.size() && bytes < most_bytes; ++edge)
        bytes += kEdgeBytes + sources[edge].size() + targets[edge].size();
      return edge;
    };
    add_in_pieces(sources.size(), weights, end_of_piece, [=](std::size_t edge, bool is_target) {
      const std::span names = is_target ? targets : sources;
      if (edge + kFetchedAhead < names.size())
        __builtin_prefetch(names[edge + kFetchedAhead].data());
      return name_of(names[edge]);
    });
    added_ += sources.size();
  }

  void set_undirected(bool undirected) { options_.undirected = undirected; }

  void add_nodes(std::span<const std::uint64_t> ids) {
    settle_kind(false);
    collector_.add_nodes(ids);
  }

  void add_nodes(std::span<const std::string_view> names) {
    settle_kind(true);
    for (const std::string_view name : names) collector_.add_node(name_of(name));
  }

  /// Nodes ascend with their names, so a second collector numbers those.
  void set_names(std::span<const std::string_view> names) {
    settle_kind(false);
    takes_more_ = false;
    pieces_.clear();
    const detail::Numbering& old = collector_.number("the graph");
    BuildOptions build = build_;
    build.reserved += old.nodes * sizeof(Node);
    detail::Collector named(build, false);
    for (Node node = 0; node < old.nodes; ++node) {
      const std::uint64_t id = old.labels.number(node);
      if (id >= names.size())
        fail<InputError>("the id {} is beyond the {} names", id, names.size());
      if (id + kFetchedAhead < names.size()) __builtin_prefetch(names[id + kFetchedAhead].data());
      named.add_node(name_of(names[id]));
    }
    const detail::Numbering& numbering = named.number("the graph");
    std::vector<Node> new_nodes;
    new_nodes.reserve(old.nodes);
    named.for_each_added_node([&](Node node) { new_nodes.push_back(node); });
    collector_.rename(numbering, new_nodes);
  }

  Graph finish() {
    pieces_.clear();
    return assemble_with_summary(std::move(collector_).finish(rules_of(options_), "the graph"),
                                 options_, build_);
  }

 private:
  static constexpr std::size_t kEdgeBytes = 8;
  /// The letters of a caller's names are prefetched so many names before their use.
  static constexpr std::size_t kFetchedAhead = 32;

  [[nodiscard]] std::size_t piece_bytes(std::size_t new_edges) const {
    return collector_.piece_bytes_after((added_ + new_edges) * kEdgeBytes);
  }

  static detail::Id name_of(std::string_view name) {
    if (name.empty()) fail<InputError>("a name is empty");
    return detail::Id(name);
  }

  std::uint64_t number_in(const Integers& ids, std::size_t edge) const {
    const std::uint64_t id = IntegerReader::at(ids, edge);
    if (!IntegerReader::is_negative(ids, id)) return id;
    fail<InputError>("edge {} has the negative id {}", added_ + edge,
                     static_cast<std::int64_t>(id));
  }

  const double* weight_in(std::span<const double> weights, std::size_t edge) const {
    if (weights.empty()) return nullptr;
    if (detail::is_weight(weights[edge])) return &weights[edge];
    fail<InputError>("edge {} has weight {}", added_ + edge, weights[edge]);
  }

  void settle_kind(bool named) {
    if (!takes_more_) fail<OptionError>("only finish() may follow set_names()");
    if (named_.value_or(named) != named) fail<OptionError>("ids are numbers or names, not both");
    named_ = named;
  }

  void begin_part(bool named, std::size_t sources, std::size_t targets, std::size_t weights) {
    if (targets != sources) fail<OptionError>("{} sources for {} targets", sources, targets);
    check_weight_count(weights, sources, options_);
    settle_kind(named);
  }

  /// Adds edges that must be spelled out first, as a parser does: those with names or mirror
  /// images.
  template <class EndOfPiece, class IdOf>
  void add_in_pieces(std::size_t edges, std::span<const double> weights, EndOfPiece end_of_piece,
                     IdOf id_of) {
    pieces_.resize(collector_.pieces());
    for (std::size_t first = 0; first < edges;) {
      std::vector<detail::Range> parts;
      while (first < edges && parts.size() < pieces_.size()) {
        parts.push_back({first, std::min(edges, end_of_piece(first))});
        first = parts.back().end;
      }
      detail::parallel_for(parts.size(), collector_.threads(), [&](std::size_t piece, int) {
        pieces_[piece].clear();
        pieces_[piece].names.borrow_all();
        pieces_[piece].names.table = collector_.name_table();
        for (std::size_t edge = parts[piece].begin; edge < parts[piece].end; ++edge) {
          const double* weight = weight_in(weights, edge);
          const detail::Id source = id_of(edge, false);
          pieces_[piece].add(source, id_of(edge, true), weight, options_.undirected);
        }
      });
      collector_.add_pieces(std::span(pieces_).first(parts.size()));
    }
  }

  detail::Collector collector_;
  EdgeOptions options_;
  BuildOptions build_;
  std::vector<detail::RawEdges> pieces_;
  std::optional<bool> named_;
  bool takes_more_ = true;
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
  add_edges(detail::integers_in(sources), detail::integers_in(targets), weights);
}

void GraphBuilder::add_edges(Integers sources, Integers targets, std::span<const double> weights) {
  state().add_edges({sources, targets, weights});
}

void GraphBuilder::add_edges(std::span<const std::string_view> sources,
                             std::span<const std::string_view> targets,
                             std::span<const double> weights) {
  state().add_edges(sources, targets, weights);
}

void GraphBuilder::set_undirected(bool undirected) { state().set_undirected(undirected); }
void GraphBuilder::add_nodes(std::span<const std::uint64_t> ids) { state().add_nodes(ids); }
void GraphBuilder::add_nodes(std::span<const std::string_view> names) { state().add_nodes(names); }
void GraphBuilder::set_names(std::span<const std::string_view> names) { state().set_names(names); }

Graph GraphBuilder::finish() {
  GraphBuilder spent = std::move(*this);
  return spent.state().finish();
}

}  // namespace pagerank
