// Where a parser's edges enter the graph library.
#pragma once

#include <string>
#include <string_view>

#include "graph/src/ingest/edge_rows.hpp"
#include "graph/src/ingest/numbering.hpp"
#include "graph/src/matrix/input.hpp"

namespace pagerank::detail {

/// Takes edges and nodes from a parser, within the memory budget, and makes an Input of them.
class Collector {
 public:
  Collector(const BuildOptions& options, bool weighted);

  /// How many pieces of text may be parsed at once, by how many threads, and how long each may be.
  [[nodiscard]] std::size_t pieces() const { return pieces_; }
  [[nodiscard]] int threads() const { return threads_; }
  [[nodiscard]] std::size_t piece_bytes() const { return piece_bytes_; }

  void add_pieces(std::span<const RawEdges> pieces) { edges_.append(pieces, threads_); }
  void add_edge(std::uint64_t source, std::uint64_t destination, double weight, bool mirrored);
  void add_node(std::uint64_t id);
  void declare_nodes(Range ids) { declared_ = ids; }
  /// Using this makes the graph one of names.
  std::uint64_t id_of_name(std::string_view name);
  [[nodiscard]] bool named() const { return names_.bytes() != 0; }

  /// `origin` names the input in errors.
  Input finish(EdgeRules rules, const std::string& origin) &&;

 private:
  BuildOptions options_;
  std::uint64_t budget_;
  int pieces_;
  int threads_;
  std::size_t piece_bytes_;
  EdgeLog edges_;
  EdgeLog lone_nodes_;  // As self-loops, which only take part in the numbering.
  RawEdges pending_edges_;
  RawEdges pending_nodes_;
  Range declared_;
  NameTable names_;
};

inline void add_mirrored(RawEdges& edges, std::uint64_t source, std::uint64_t destination,
                         const double* weight, bool mirrored) {
  const bool both_ways = mirrored && source != destination;
  edges.add(source, destination);
  if (both_ways) edges.add(destination, source);
  if (weight != nullptr) edges.weights.insert(edges.weights.end(), both_ways ? 2 : 1, *weight);
}

}  // namespace pagerank::detail
