#include "formats/src/node_files/titles.hpp"

#include "base/src/fail.hpp"
#include "graph/src/matrix/planning/plan.hpp"

namespace pagerank::detail {

void Titles::add(Node node, std::string_view title) {
  check_name(title);
  spool_.add_entry(node, title);
}

void Titles::for_each(const Collector& graph,
                      const std::function<void(Node, std::string_view)>& visit) const {
  Spool::Reader titles(spool_);
  if (follows_list_) {
    graph.for_each_added_node([&](Node node) {
      if (titles.next()) visit(node, titles.text);
    });
  }
  while (titles.next()) visit(titles.number, titles.text);
}

Titles::TitleCounts Titles::apply(Collector& graph) const {
  const Numbering old = graph.number({});
  // Nodes are numbered in the order of their names, and the titles become the new names. So a
  // second Collector numbers the nodes again, by their titles.
  BuildOptions build = build_;
  constexpr std::uint64_t kBytesANode = 2 * sizeof(Node) + 1;
  data_budget(build, old.nodes * kBytesANode + 6 * kMiB);
  build.reserved += old.nodes * kBytesANode;
  std::vector<Node> order;
  order.reserve(old.nodes);
  std::vector<Node> new_nodes(old.nodes);
  std::vector<bool> repeats(old.nodes);
  TitleCounts outcome;
  // "A (1)" may be another node's title, and then that one needs its id too.
  for (int attempt = 0; attempt < 4; ++attempt) {
    Collector renamed(build, false);
    std::vector<bool> titled(old.nodes);
    order.clear();
    for_each(graph, [&](Node node, std::string_view title) {
      if (title.empty() || titled[node]) return;
      titled[node] = true;
      order.push_back(node);
      renamed.add_node(
          Id::of(repeats[node] ? fmt::format("{} ({})", title, old.labels.id(node)) : title));
    });
    outcome.titled = order.size();
    for (Node node = 0; node < old.nodes; ++node) {
      if (titled[node]) continue;
      order.push_back(node);
      renamed.add_node(Id::of(old.labels.id(node)));
    }
    const Numbering& numbering = renamed.number({});
    std::vector<bool> taken(numbering.nodes);
    std::vector<bool> shared(numbering.nodes);
    renamed.for_each_added_node([&, next = order.begin()](Node node) mutable {
      new_nodes[*next++] = node;
      shared[node] = taken[node];
      taken[node] = true;
    });
    if (numbering.nodes == old.nodes) {
      graph.rename(numbering, new_nodes);
      return outcome;
    }
    if (follows_list_ && 2 * (old.nodes - numbering.nodes) > outcome.titled)
      return {.applied = false};
    for (Node node = 0; node < old.nodes; ++node) {
      if (!titled[node] || repeats[node] || !shared[new_nodes[node]]) continue;
      repeats[node] = true;
      ++outcome.repeated;
    }
  }
  fail<InputError>("the labels are not distinct, even with their ids behind them; give " OPTION(
      "--no-labels") ", and no " OPTION("--labels"));
}

}  // namespace pagerank::detail
