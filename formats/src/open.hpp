#pragma once

#include <string>
#include <vector>

#include "graph/src/assemble.hpp"
#include "graph/src/ingest/edge_rows.hpp"
#include "pagerank/load.hpp"

namespace pagerank::detail {

/// A graph file of any format, read but not laid out.
struct Opened {
  Input input;
  std::string name;
  std::string format;
  std::vector<std::string> notes;
  ReadOptions options;

  /// One line on what was read, merged and ignored. Complete once the team has read every row.
  [[nodiscard]] std::string summary(const Facts& facts, Team& team = team_of_one()) const;
  /// Self-loops and repeated edges in the rows of text read so far, whatever became of them.
  [[nodiscard]] EdgeRows::Tally tally() const;
};

/// The file of declared nodes that goes with a graph, or nothing. LDBC keeps NAME.e's in NAME.v.
std::string nodes_file_for(const std::string& path, const ReadOptions& read);

Opened open_graph(const std::string& path, const ReadOptions& read, const BuildOptions& build);

Graph load(const std::string& path, const ReadOptions& read, const BuildOptions& build, Team& team);

}  // namespace pagerank::detail
