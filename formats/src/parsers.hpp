// The parsers of the text formats share these types and helpers.
#pragma once

#include <string>
#include <vector>

#include "formats/src/node_files/titles.hpp"
#include "formats/src/table_parsing/dialect.hpp"
#include "graph/src/ingest/collector.hpp"

namespace pagerank::detail {

/// A Reading records how a file was understood, for the summary.
struct Reading {
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  /// A parser sets the first edge only if it is not the collector's first.
  std::optional<std::pair<std::string, std::string>> first_edge;
  /// This is the line of a first row of names that may be a header, or 0.
  std::uint64_t possible_header = 0;
  /// A format in which every node should be listed counts the listed ones here.
  std::uint64_t listed_nodes = 0;
  /// This is the length of the file's list of nodes, if some of its entries have no id.
  std::uint64_t length_with_nameless = 0;
  // These two warnings are given if all edges turn out to have the same source, or the same target.
  std::string if_one_source;
  std::string if_one_target;
  std::string unused_weights;  // This names weights that the file has and that were not asked for.

  template <class... Args>
  void note(fmt::format_string<Args...> format, Args&&... args) {
    notes.push_back(fmt::format(format, std::forward<Args>(args)...));
  }
  /// Notes that the file has weights which were not asked for. `what` names one column, or several
  /// values.
  void ignore_weights(const std::string& what) {
    note("{} ignored (" OPTION("--weights") " uses {})", unused_weights = what,
         what.ends_with('s') ? "them" : "it");
  }
  /// Tells of something that may have been misunderstood.
  template <class... Args>
  void warn(fmt::format_string<Args...> format, Args&&... args) {
    warnings.push_back(fmt::format(format, std::forward<Args>(args)...));
  }
};

/// Many files hold an undirected graph and do not say so.
constexpr std::string_view kReadAsDirected =
    "read as directed (" OPTION("--undirected") " adds the way back)";

/// Every parser gets its input and its options in a Parsing, and puts its results there.
struct Parsing {
  TextInput& input;
  const ReadOptions& options;
  Collector& collector;
  Titles& titles;
  Reading& reading;

  /// A format that writes a name once for many edges adds them by this, since each must hash the
  /// name again.
  void add_edge(Id source, Id target, double weight, bool undirected) const {
    constexpr std::size_t kUsualNames = 512;
    const std::size_t letters = source.name.size() + target.name.size();
    if (letters > kUsualNames) input.count_repeated(letters);
    collector.add_edge(source, target, weight, undirected);
  }
};

/// Reads one edge a record to the end of the input, in parallel. It returns the number of records.
std::uint64_t parse_edge_records(const Parsing& parsing, const Dialect& dialect, bool mirrored);
/// Adds the ids that exist even without edges: one at the start of each line, or a column of them.
void parse_node_list(const Parsing& parsing);
/// Reads a table of ids and titles into `parsing.titles`, once the nodes are numbered.
void parse_title_table(const Parsing& parsing);

/// parse_id(), parse_count() and declare_nodes() throw LineError for what they cannot accept.
Id parse_id(std::string_view field, const Dialect& dialect);
std::uint64_t parse_count(std::string_view field, const char* what);
/// Declares that many nodes, unless that is out of all proportion to `entries`.
void declare_nodes(Collector& collector, std::uint64_t nodes, std::uint64_t entries,
                   std::uint64_t first_id = 1);

/// Throws unless the header's count is what the file held.
void check_count(const TextInput& input, const char* what, std::uint64_t declared,
                 std::uint64_t found);

/// Consumes each line, and calls `visit` with it, trimmed, until that returns false.
void for_each_line(TextInput& input, const std::function<bool(std::string_view)>& visit);

}  // namespace pagerank::detail
