// Table applies the rules by which load() understands an edge list to a table that a program holds.
#pragma once

#include "pagerank/load.hpp"

namespace pagerank {

/// Chooses the columns that go to a GraphBuilder, and judges them. Where a file would be refused as
/// doubtful, a table gets a warning.
class Table {
 public:
  static constexpr std::size_t kSampleRows = 200;

  /// `rows` are the columns' names and then the first rows, as text. Of `build` it uses `warning`,
  /// `note` and `wording`.
  explicit Table(std::span<const std::vector<std::string>> rows, const ReadOptions& read = {},
                 const BuildOptions& build = {});

  /// Warns of what only the whole graph shows, such as names that differ only in case.
  void check(const Graph& graph, const BuildOptions& build = {}) const;

  /// Tells whether `skip_missing` takes this id for a missing one.
  static bool is_missing(std::string_view id);

  std::size_t source = 0;
  std::size_t target = 1;
  /// This is the column of the weights that are used, or else a column that is named like one.
  std::optional<std::size_t> weight;
  std::optional<std::size_t> type;  ///< An edge leads both ways where this says "undirected".
  bool names_ends = false;          ///< The columns' names say which of them hold the edge.

 private:
  bool skips_missing_ = false;
};

}  // namespace pagerank
