#pragma once

#include <set>
#include <span>
#include <tuple>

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
  void print_top_nodes() const { file_.append_all_of(*top_nodes_); }

 private:
  void keep_top_nodes(const RunResult& run);

  const detail::File& file_;
  std::shared_ptr<detail::File> top_nodes_;  // On disk, so that no later run's peak includes them.
  std::set<std::tuple<std::uint64_t, std::uint64_t, double>> kept_;
  std::size_t graph_width_ = 5;
  bool has_heading_ = false;
};

}  // namespace pagerank::cli
