// Reading graphs, and values for their nodes, from files.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "pagerank/graph.hpp"
#include "pagerank/source.hpp"

namespace pagerank {

enum class InputFormat {
  automatic,
  edges,
  adjacency,
  mtx,
  metis,
  dimacs,
  tagged,
  graphml,
  gexf,
  gml,
  pajek,
  json,
  matrix,
  dot,
  sif,
  webgraph
};
enum class Ids { automatic, numbers, names };
enum class DecimalMark { automatic, point, comma };

/// This describes how a text file is read. Stripe files and SQLite stores hold the answers already.
struct ReadOptions {  // NOLINT(*.Padding): released fields keep their order.
  InputFormat format = InputFormat::automatic;
  Ids ids = Ids::automatic;
  std::optional<bool> header{};  ///< Whether an edge list has a header row. Unset: look.
  std::string encoding{};        ///< An iconv name. Empty: UTF-8, or what the file marks.
  std::string columns{};         ///< "source,target[,weight]", by header name or number from 1.
  /// This parts the fields. A space means any run of blanks, and 0 has it detected.
  char separator = 0;
  DecimalMark decimal = DecimalMark::automatic;
  bool undirected = false;
  bool weights = false;
  bool count_duplicates = false;
  bool drop_self_loops = false;
  std::string nodes_file{};  ///< Ids that exist even without edges, one a line.
  /// This names a member of an archive or a sheet of a workbook. Empty means its one graph.
  std::string member{};
  std::string labels_file{};   ///< A table of ids and titles. The titles become the nodes' names.
  bool ignore_labels = false;  ///< Keep the ids where the graph's own file has labels too.
  /// The letters that open a comment line. Unset: # and %, except where they open a name.
  std::optional<std::string> comment_marks{};
  bool ignore_quotes = false;  ///< A quote is a letter like any other.
  bool skip_missing = false;   ///< A row with an id that is empty, NA or the like is no edge.
  bool reverse = false;  ///< Each edge leads from its target to its source. Also for stored graphs.
  std::string weight_name{};  ///< The column or attribute that `weights` uses. Empty: look.
  /// This option and the next apply to files of node values, of queries and of chosen nodes.
  bool ignore_unknown_ids = false;
  Progress progress{};  ///< Called while such a file is a pipe that stalls.
  /// This is told what a text graph has that `weights` would use, such as "column 3".
  Note unused_weights{};
};

/// Reads a text graph, a stripe file or a SQLite store. "-" is standard input.
Graph load(const std::string& path, const ReadOptions& read = {}, const BuildOptions& build = {});

/// What load() would read, for save() and Statistics.
Source file_source(const std::string& path, const ReadOptions& read = {});

/// The file of declared nodes that load() reads beside `path`, or nothing.
std::string nodes_file_for(const std::string& path, const ReadOptions& read = {});

/// Reads `id value` lines for SolveOptions, in any form that `pagerank rank` writes but JSON.
/// Throws InputError for an unknown id, a bad value, or values that are all zero.
std::vector<std::pair<Node, double>> load_node_values(const std::string& path, const Graph& graph,
                                                      const ReadOptions& read = {},
                                                      const Note& note = {});

/// Reads an id a line, or a table with a column of ids, for SolveOptions::among. Where ids have
/// values, as above, those with 0 are left out.
std::vector<bool> load_node_mask(const std::string& path, const Graph& graph,
                                 const ReadOptions& read = {}, const Note& note = {});

/// A personalization, and what its file calls it.
struct Query {
  std::string name;
  std::vector<std::pair<Node, double>> values;
};

/// Reads personalizations for solve_many(): `query id value` lines, or else an id a line, each of
/// which is a query of its own. They come in the order of their first lines.
std::vector<Query> load_queries(const std::string& path, const Graph& graph,
                                const ReadOptions& read = {}, const Note& note = {});

/// Returns the names in the order of InputFormat, as the flag --input-format spells them.
std::vector<std::string> input_format_names();

}  // namespace pagerank
