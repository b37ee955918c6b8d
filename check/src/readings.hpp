// Readings builds the graph that a check is about, and the graphs that a program may have read in
// its place.
#pragma once

#include "check/src/causes.hpp"
#include "graph/src/matrix/building/input.hpp"

namespace pagerank::detail {

class Readings {
 public:
  using Visit = std::function<void(const Graph& graph, Faults reading)>;

  /// Builds the right graph. `options` must outlive the Readings.
  Readings(const Source& source, const CheckOptions& options);

  /// The right graph is gone after for_each().
  [[nodiscard]] const Graph& right_graph() const { return *right_graph_; }

  /// Visits the right graph, and then each misreading that gives another graph, for as long as
  /// `is_wanted`. Under a memory cap only one of them exists at a time. Returns false if some did
  /// not fit into the memory.
  bool for_each(const Visit& visit, const std::function<bool()>& is_wanted);

 private:
  /// Returns nothing if the graph cannot be read in that way.
  [[nodiscard]] std::optional<Input> misread(Fault fault) const;

  Source source_;
  const CheckOptions& options_;
  BuildOptions build_;
  std::unique_ptr<Graph> right_graph_;
  EdgeOptions edges_;
};

}  // namespace pagerank::detail
