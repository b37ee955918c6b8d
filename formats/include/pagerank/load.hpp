// These functions read graphs, and values for their nodes, from files.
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

/// These options govern how a text file is read. Stripe files and SQLite stores need none, as they
/// keep what was read.
struct ReadOptions {  // NOLINT(*.Padding): released fields keep their order.
  InputFormat format = InputFormat::automatic;
  Ids ids = Ids::automatic;
  /// `header` says whether an edge list has a header row. If it is unset, that is detected.
  std::optional<bool> header{};
  /// The encoding is named as iconv names it. If it is empty, the file is UTF-8 or what it marks
  /// itself as.
  std::string encoding{};
  /// The columns are given as "source,target[,weight]", each by its name in the header or its
  /// number from 1.
  std::string columns{};
  /// This parts the fields. A space means any run of blanks, and 0 has it detected.
  char separator = 0;
  DecimalMark decimal = DecimalMark::automatic;
  bool undirected = false;
  bool weights = false;
  bool count_duplicates = false;
  bool drop_self_loops = false;
  std::string nodes_file{};  ///< This file lists ids that exist even without edges, one a line.
  /// This names a member of an archive or a sheet of a workbook. Empty means its one graph.
  std::string member{};
  /// This file is a table of ids and titles. The titles become the nodes' names.
  std::string labels_file{};
  bool ignore_labels = false;  ///< Keep the ids where the graph's own file has labels too.
  /// These letters open a comment line. If they are unset, # and % do, except where they open a
  /// name.
  std::optional<std::string> comment_marks{};
  bool ignore_quotes = false;  ///< A quote is a letter like any other.
  bool skip_missing = false;   ///< A row with an id that is empty, NA or the like is no edge.
  /// Each edge leads from its target to its source. This applies to stored graphs too.
  bool reverse = false;
  /// This names the column or attribute that `weights` uses. If it is empty, that is detected.
  std::string weight_name{};
  /// Ids that the graph lacks are left out of files of node values, of queries and of chosen nodes.
  bool ignore_unknown_ids = false;
  /// This is called while a file of node values, of queries or of chosen nodes is a pipe that
  /// stalls.
  Progress progress{};
  /// This is told what a text graph has that `weights` would use, such as "column 3".
  Note unused_weights{};
};

/// Reads a text graph, a stripe file or a SQLite store. "-" is standard input.
Graph load(const std::string& path, const ReadOptions& read = {}, const BuildOptions& build = {});

/// Returns what load() would read as a Source, for save() and Statistics.
Source file_source(const std::string& path, const ReadOptions& read = {});

/// Returns the file of declared nodes that load() reads beside `path`, or an empty text.
std::string nodes_file_for(const std::string& path, const ReadOptions& read = {});

/// Reads `id value` lines for SolveOptions, in any form that `pagerank rank` writes but JSON.
/// Throws InputError for an unknown id, a bad value, or values that are all zero.
std::vector<std::pair<Node, double>> load_node_values(const std::string& path, const Graph& graph,
                                                      const ReadOptions& read = {},
                                                      const Note& note = {});

/// Reads an id a line, or a table with a column of ids, for SolveOptions::among. If the lines are
/// `id value`, the ids with the value 0 are left out.
std::vector<bool> load_node_mask(const std::string& path, const Graph& graph,
                                 const ReadOptions& read = {}, const Note& note = {});

/// A Query is a personalization with the name that its file gives it.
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
