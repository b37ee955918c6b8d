#pragma once

#include <string>
#include <vector>

#include "graph/src/assemble.hpp"
#include "pagerank/load.hpp"

namespace pagerank::detail {

/// A graph file of any format, read but not laid out.
struct Opened {
  Input input;
  std::string name;
  std::string format;
  std::vector<std::string> notes;
  ReadOptions options;

  /// One line on what was read, merged and ignored. Complete once every row has been read.
  [[nodiscard]] std::string summary(const Facts& facts) const;
  /// Self-loops and repeated edges that a text file held, whatever became of them.
  [[nodiscard]] std::pair<std::uint64_t, std::uint64_t> self_loops_and_duplicates() const;
};

/// The file of declared nodes that goes with a graph, or nothing. LDBC keeps NAME.e's in NAME.v.
std::string nodes_file_for(const std::string& path, const ReadOptions& read);

Opened open_graph(const std::string& path, const ReadOptions& read, const BuildOptions& build);

Graph load(const std::string& path, const ReadOptions& read, const BuildOptions& build, Team& team);

}  // namespace pagerank::detail
