// Titles replace the ids of nodes once the graph is read. They never change the graph: where two
// nodes have the same title, each gets its id behind it.
#pragma once

#include "base/src/spool.hpp"
#include "graph/src/ingest/collector.hpp"

namespace pagerank::detail {

class Titles {
 public:
  explicit Titles(const BuildOptions& build) : build_(build), spool_(make_spool()) {}

  /// Makes room on disk for texts that must wait, within any memory cap.
  [[nodiscard]] Spool make_spool() const { return Spool(build_.work_dir); }

  /// The parser of a graph's own file calls this after each Collector::add_node(), and then calls
  /// use_as_listed().
  void add_for_last_node(std::string_view title) { add(0, title); }
  void use_as_listed() { follows_list_ = true; }
  [[nodiscard]] bool used_as_listed() const { return follows_list_; }
  /// Gives a node its title, once the nodes are numbered. An empty title is ignored, and of several
  /// titles the first counts.
  void add(Node node, std::string_view title);

  struct TitleCounts {
    std::uint64_t titled = 0;
    std::uint64_t repeated = 0;  // This counts the nodes that share their title.
    /// A file's own labels are not applied if most of them repeat, as categories do.
    bool applied = true;
  };
  TitleCounts apply(Collector& graph) const;

 private:
  void for_each(const Collector& graph,
                const std::function<void(Node, std::string_view)>& visit) const;

  const BuildOptions& build_;
  Spool spool_;
  bool follows_list_ = false;
};

}  // namespace pagerank::detail
