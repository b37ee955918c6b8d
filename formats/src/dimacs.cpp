// DIMACS: a line `p KIND NODES EDGES`, then a line `a FROM TO` for each arc or `e` for each edge.
#include "formats/src/text/weights.hpp"
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

bool opens_dimacs(const Record& record) {
  return record[0] == "p" && record.size() == 4 && !looks_numeric(record[1]) &&
         parse_whole_number(record[2]) && parse_whole_number(record[3]);
}

void parse_dimacs(const Parsing& parsing) {
  Dialect dialect;
  std::uint64_t declared = 0;
  std::uint64_t found = 0;
  bool undirected = false;
  bool unused_weights = false;
  // A quote in a comment opens no field, so lines are cut before they are split.
  for (std::string_view text; !(text = parsing.input.lines(0)).empty();) {
    Record record;
    while (!text.empty()) {
      const std::size_t before = text.size();
      std::string_view line = trim(take_line(text));
      parsing.input.consume(before - text.size(), 1);
      if (line.starts_with('c') || line.starts_with('n')) continue;
      if (!record.take(line, kWhitespace)) fail<LineError>("a quote is never closed");
      if (!record.has_data()) continue;
      if (record[0] == "p" && !dialect.last_id) {
        dialect.last_id = parse_count(record[2], "nodes");
        declared = parse_count(record[3], "edges");
        declare_nodes(parsing.collector, *dialect.last_id, declared);
      } else if ((record[0] == "a" || record[0] == "e") && dialect.last_id) {
        const std::uint64_t source = parse_id(record[1], dialect, parsing.collector);
        const std::uint64_t target = parse_id(record[2], dialect, parsing.collector);
        const bool weights = parsing.options.weights;
        parsing.collector.add_edge(source, target,
                                   weights ? parse_weight(record[3], parsing.options.decimal) : 1,
                                   record[0] == "e" || parsing.options.undirected);
        undirected = undirected || record[0] == "e";
        unused_weights = unused_weights || (!weights && record.size() > 3);
        ++found;
      } else {
        fail<LineError>("expected one DIMACS 'p' line and then 'a' or 'e' lines, not {}",
                        excerpt(record.line()));
      }
    }
  }
  check_count(parsing.input, "edges", declared, found);
  if (undirected) parsing.notes.emplace_back("undirected, as the file says");
  if (unused_weights) parsing.notes.emplace_back("arc lengths ignored (--weights uses them)");
}

}  // namespace

extern const TextFormat kDimacs{.name = "dimacs",
                                .title = "DIMACS",
                                .extensions = " .gr .dimacs ",
                                .opens_with = opens_dimacs,
                                .parse = parse_dimacs};

}  // namespace pagerank::detail
