// A parser's edges enter the graph library here.
#pragma once

#include <optional>
#include <string>

#include "graph/src/ingest/edge_rows.hpp"
#include "graph/src/ingest/names.hpp"
#include "graph/src/matrix/building/input.hpp"

namespace pagerank::detail {

/// Takes edges and nodes from a parser, within the memory budget, and makes an Input of them.
/// The first name makes the graph one of names, and its numbers become names too.
class Collector {
 public:
  Collector(const BuildOptions& options, bool weighted);

  /// Tells how many pieces of text may be parsed at once, and by how many threads.
  [[nodiscard]] std::size_t pieces() const { return pieces_; }
  [[nodiscard]] int threads() const { return threads_; }
  /// Tells how long a piece may be. Small ones stay in the cache, and let a small file touch little
  /// memory. But each leaves an index with an entry for every chunk, so they grow with what has
  /// been read.
  [[nodiscard]] std::size_t piece_bytes_after(std::uint64_t bytes) const;
  /// Tells what may be spent between number() and finish().
  [[nodiscard]] std::uint64_t spare_bytes() const { return budget_ / 2; }

  /// Returns the table for the NameList of each next piece, or null if there are no names yet.
  [[nodiscard]] const NameTable* name_table() const { return names_ ? names_->table() : nullptr; }
  /// The ids in the pieces must be of the graph's kind, numbers or names.
  void add_pieces(std::span<RawEdges> pieces) { append(pieces, edges_); }
  /// The graph's ids must be numbers. Returns whether all weights are finite and not negative.
  bool add_edges(const EdgeColumns& edges);
  void add_nodes(std::span<const std::uint64_t> ids);
  void add_edge(Id source, Id destination, double weight, bool mirrored);
  /// Where processes hold a part each, all call this, and the graph gets the edge once.
  void add_final_edge(Id source, Id destination, double weight, bool mirrored);
  void add_node(Id id);
  void declare_nodes(Range ids) { declared_ = ids; }
  /// Call this before any edge is added. A weight of 1 then adds an edge, and -1 takes it away
  /// again.
  void expect_removals();
  /// Every edge leads both ways, also those that were added already.
  void mirror_all() { mirrors_all_ = true; }

  /// Each process of the team adds other edges in `collect`, by their numbers. If that returns
  /// false in any, all forget what it added and return false. Otherwise they hold a part each, and
  /// make all further calls together.
  bool collect_own_part(Team& team, const std::function<bool()>& collect);
  [[nodiscard]] bool holds_a_part() const { return team_->size() > 1; }

  [[nodiscard]] bool named() const { return names_.has_value(); }
  /// These bound the numeric ids in the pieces so far.
  [[nodiscard]] std::uint64_t smallest_id() const { return team_->smallest(edges_.smallest_id()); }
  [[nodiscard]] std::uint64_t largest_id() const { return team_->largest(edges_.largest_id()); }

  /// Ends the adding, and replaces ids by nodes. `origin` names the input in errors.
  const Numbering& number(const std::string& origin);
  /// The functions from here on may be called after number(). This one visits the nodes of
  /// add_node(), in its order.
  void for_each_added_node(const std::function<void(Node)>& visit) const;
  [[nodiscard]] std::optional<Edge> first_edge() const;
  /// Tells whether no other edge touches it, although the others mostly hang together.
  [[nodiscard]] bool first_edge_stands_alone() const;
  /// Turns every edge round.
  void reverse();
  void rename(Numbering numbering, std::span<const Node> new_nodes);

  Input finish(EdgeRules rules, const std::string& origin) &&;

 private:
  void append(std::span<RawEdges> pieces, EdgeLog& log);
  void add(Id source, Id destination, const double* weight, bool mirrored, RawEdges& pending,
           EdgeLog& log);
  bool append(const EdgeColumns& edges, EdgeLog& log);
  void flush(RawEdges& pending, EdgeLog& log);
  void turn_to_names();
  void add_reversed_edges();
  [[nodiscard]] EdgeLog make_log(bool weighted, std::uint64_t part) const;
  [[nodiscard]] NumberingJob job_for(std::span<const EdgeLog::Block> blocks) const;

  RawEdges pending_edges_;
  RawEdges pending_nodes_;
  Team* team_ = &team_of_one();  // The edges are parted among these processes.
  BuildOptions options_;
  std::uint64_t budget_;
  int pieces_;
  int threads_;
  std::size_t piece_bytes_;  // No piece is longer than this.
  EdgeLog edges_;
  /// Nodes without edges are logged as self-loops, which only take part in the numbering.
  EdgeLog lone_nodes_;
  Range declared_;
  std::optional<NameCollector> names_;
  Numbering numbering_;
  bool has_removals_ = false;
  bool mirrors_all_ = false;
};

}  // namespace pagerank::detail
