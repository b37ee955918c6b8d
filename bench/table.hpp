#pragma once

#include <span>

#include "bench/cases.hpp"
#include "cli/run.hpp"
#include "graph/src/base/file.hpp"

namespace pagerank::cli {

/// Prints each run's row as it finishes, and at the end the top nodes.
class Table {
 public:
  Table(const detail::File& file, std::span<const Case> cases);
  void add_row(const Case& measured, const RunResult& run);
  /// Once for each graph and beta.
  void add_top_nodes(std::span<const RunResult> runs) const;

 private:
  const detail::File& file_;
  std::size_t graph_width_ = 5;
  bool has_heading_ = false;
};

}  // namespace pagerank::cli
