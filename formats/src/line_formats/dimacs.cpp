// A DIMACS file has a line `p KIND NODES EDGES`, and then a line `a FROM TO` for each arc or
// `e FROM TO` for each edge. The PACE challenges leave the `e` out.
#include "formats/src/text/weights.hpp"
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

bool opens_dimacs(const Opening& opening) {
  for (std::string_view text = opening.text; !text.empty();) {
    std::string_view line = trim(take_line(text));
    const std::string_view tag = take_word(line);
    if (tag.empty() || tag == "c") continue;
    return tag == "p" && is_word(take_word(line)) && parse_whole_number(take_word(line)) &&
           parse_whole_number(take_word(line)) && line.empty();
  }
  return false;
}

void parse_dimacs(const Parsing& parsing) {
  const ReadOptions& options = parsing.options;
  Dialect dialect;
  std::uint64_t declared = 0;
  std::uint64_t found = 0;
  bool undirected = false;
  bool unused_weights = false;
  for_each_line(parsing.input, [&](const std::string_view line) {
    // Comments are skipped, and so are the lines that describe nodes or their places.
    if (line.empty() || is_among(line.substr(0, 1), " c n d v x # % ")) return true;
    std::string_view rest = line;
    const bool untagged = line[0] >= '0' && line[0] <= '9';
    const std::string_view tag = untagged ? "e" : take_word(rest);
    if (tag == "p" && !dialect.last_id) {
      const std::string_view kind = take_word(rest);
      if (kind.ends_with("cnf")) fail<LineError>("this is a formula, not a graph");
      if (kind == "min" && options.weights)
        fail<LineError>(
            "an arc of a flow problem has several numbers and no weight; leave out " OPTION(
                "--weights"));
      dialect.last_id = parse_count(take_word(rest), "nodes");
      declared = parse_count(take_word(rest), "edges");
      declare_nodes(parsing.collector, *dialect.last_id, declared);
      return true;
    }
    if ((tag != "a" && tag != "e") || !dialect.last_id)
      fail<LineError>("expected one DIMACS 'p' line and then 'a' or 'e' lines, not {}",
                      excerpt(line));
    const Id source = parse_id(take_word(rest), dialect);
    const Id target = parse_id(take_word(rest), dialect);
    const double weight = options.weights ? parse_weight(take_word(rest), options.decimal) : 1;
    parsing.collector.add_edge(source, target, weight, tag == "e" || options.undirected);
    undirected = undirected || tag == "e";
    unused_weights = unused_weights || (!options.weights && !rest.empty());
    ++found;
    return true;
  });
  if (undirected && (declared == 2 * found || found == 2 * declared)) {
    parsing.reading.note("each edge is {} twice", found < declared ? "counted" : "listed");
  } else {
    check_count(parsing.input, "edges", declared, found);
  }
  if (undirected) parsing.reading.note("undirected, as the file says");
  if (unused_weights) parsing.reading.ignore_weights("arc lengths");
}

}  // namespace

extern const TextFormat kDimacs{.name = "dimacs",
                                .title = "DIMACS",
                                .extensions = " .gr .dimacs ",
                                .opens = opens_dimacs,
                                .parse = parse_dimacs};

}  // namespace pagerank::detail
