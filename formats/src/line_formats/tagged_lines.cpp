// This format has a line `n ID` or `v ID` for each node, and `e FROM TO` or `a FROM TO` for each
// edge.
#include "formats/src/text/weights.hpp"
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

bool is_tagged(std::string_view line) {
  const std::string_view tag = take_word(line);
  return is_among(tag, " n v e a ") && parse_whole_number(take_word(line));
}

void parse_tagged_lines(const Parsing& parsing) {
  const ReadOptions& options = parsing.options;
  bool unused_weights = false;
  bool has_data = false;
  for_each_line(parsing.input, [&](const std::string_view line) {
    std::string_view rest = line;
    const std::string_view tag = take_word(rest);
    if (tag.empty() || tag[0] == '#' || tag[0] == '%' || tag == "c") return true;
    if (tag == "t") {  // A `t` line opens a graph, or with -1 closes the last.
      if (has_data && !line.ends_with("-1"))
        fail<LineError>("a second graph starts here; keep one in a file");
      return true;
    }
    if (!has_data && parsing.input.line() <= kMostTitleRows && !is_tagged(line)) {
      parsing.reading.note("title on line {} skipped", parsing.input.line());
      return true;
    }
    has_data = true;
    if (!is_among(tag, " n v e a "))
      fail<LineError>("expected a line that starts with n, v, e or a, not {}", excerpt(line));
    const std::uint64_t first = parse_count(take_word(rest), "a node");
    if (tag == "n" || tag == "v") {
      parsing.collector.add_node(first);
      ++parsing.reading.listed_nodes;
      return true;
    }
    const std::uint64_t second = parse_count(take_word(rest), "a node");
    const double weight = options.weights ? parse_weight(take_word(rest), options.decimal) : 1;
    parsing.collector.add_edge(first, second, weight, options.undirected);
    unused_weights = unused_weights || (!options.weights && !rest.empty());
    return true;
  });
  if (!options.undirected) parsing.reading.note(kReadAsDirected);
  if (unused_weights) parsing.reading.ignore_weights("column 4");
}

/// As an edge list, `e 1 2` would have the tag as its only source.
bool opens_tagged_lines(const Opening& opening) {
  if (opening.has_table_flags()) return false;
  std::size_t edges = 0;
  std::size_t nodes = 0;
  std::size_t titles = 0;
  std::size_t lines = 0;
  const bool is_whole = opening.is_whole();
  for (std::string_view rest = opening.text; !rest.empty();) {
    std::string_view line = trim(take_line(rest));
    if (rest.empty() && !is_whole) break;
    const bool may_be_title = ++lines <= kMostTitleRows && edges + nodes == 0 && !is_tagged(line);
    const std::string_view tag = take_word(line);
    if (tag.empty() || tag[0] == '#' || tag[0] == '%' || tag == "c" || tag == "t") continue;
    titles += may_be_title ? 1 : 0;
    if (may_be_title) continue;
    if (!parse_whole_number(take_word(line))) return false;
    const bool is_edge = (tag == "e" || tag == "a") && parse_whole_number(take_word(line));
    if (!is_edge && tag != "n" && tag != "v") return false;
    ++(is_edge ? edges : nodes);
  }
  return (edges != 0 || !is_whole) && edges + nodes > 2 * titles;
}

}  // namespace

extern const TextFormat kTaggedLines{.name = "tagged",
                                     .title = "tagged lines",
                                     .opens = opens_tagged_lines,
                                     .parse = parse_tagged_lines};

}  // namespace pagerank::detail
