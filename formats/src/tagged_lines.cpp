// A line `n ID` or `v ID` for each node, and `e FROM TO` or `a FROM TO` for each edge.
#include "formats/src/text/weights.hpp"
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

void parse_tagged_lines(const Parsing& parsing) {
  const ReadOptions& options = parsing.options;
  bool unused_weights = false;
  bool has_data = false;
  for_each_line(parsing.input, [&](const std::string_view line) {
    std::string_view rest = line;
    const std::string_view tag = take_word(rest);
    if (tag.empty() || tag[0] == '#' || tag[0] == '%' || tag == "c") return true;
    if (tag == "t") {  // It opens a graph, or with -1 closes the last.
      if (has_data && !line.ends_with("-1"))
        fail<LineError>("a second graph starts here; keep one in a file");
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
  if (!options.undirected) parsing.note("directed (--undirected adds the way back)");
  if (unused_weights) parsing.note("column 4 ignored (--weights uses it)");
}

}  // namespace

extern const TextFormat kTaggedLines{
    .name = "tagged", .title = "tagged lines", .parse = parse_tagged_lines};

}  // namespace pagerank::detail
