#pragma once

#include <set>
#include <span>

#include "bench/measure.hpp"

namespace pagerank::cli {

/// A ResultTable prints each run's row when its last sample is in, and at the end the findings and
/// the top nodes. It falls silent when its reader has gone, because the report is still wanted.
class ResultTable {
 public:
  /// The table prints nothing if `path` is empty.
  ResultTable(const std::string& path, std::span<const Case> cases);

  /// Prints the heading, unless it has been printed already.
  void print_heading();
  [[nodiscard]] bool has_begun() const { return has_heading_; }
  void print_row(const Measurement& measurement);
  /// Keeps one list of top nodes for each graph. A sweep of beta gets one table at the end instead.
  void keep_top_nodes(const RunResult& run, std::span<const TopEntry> top);
  void print_end(std::span<const Measurement* const> runs, const std::string& programs,
                 std::span<const std::string> findings);

 private:
  template <class... Cells>
  void print_cells(const std::string& graph, const Cells&... cells);
  void print(const std::function<void(const File&)>& write);

  std::shared_ptr<File> file_;
  /// The lists wait on disk, so that no later run's peak memory includes them.
  std::shared_ptr<File> top_nodes_;
  /// Each graph whose list is kept has its checksum and its number of nodes here.
  std::set<std::pair<std::uint64_t, std::uint64_t>> kept_;
  bool sweeps_beta_ = false;
  std::size_t graph_width_ = 5;
  bool has_heading_ = false;
};

}  // namespace pagerank::cli
