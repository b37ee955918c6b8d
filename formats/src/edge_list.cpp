// A row for each edge, in whatever dialect of CSV or plain text the first rows show.
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

/// What SNAP's and KONECT's opening comments say of the graph.
struct Preamble {
  bool undirected = false;
  std::uint64_t nodes = 0;
};

Preamble read_preamble(TextInput& input) {
  Preamble preamble;
  bool konect = false;
  Record record;
  std::string_view sample = input.lines(kSampleBytes);
  for (int line = 0; !sample.empty() && record.take(sample, kWhitespace) && !record.has_data();) {
    if (!record.comment()) continue;
    ++line;
    const std::string kind = lower_case(record[1]);
    if (line == 1 && record[0] == "%") {
      if (kind == "bip") {
        input.refuse(1,
                     "a bipartite KONECT graph numbers its two sides apart; give each side its "
                     "own ids and remove this line");
      }
      konect = kind == "sym" || kind == "asym";
      preamble.undirected = kind == "sym";
    } else if (line == 2 && konect && record[2] == record[3]) {
      preamble.nodes = parse_whole_number(record[2]).value_or(0);
    } else if (kind == "undirected" && lower_case(record[2]).starts_with("graph")) {
      preamble.undirected = true;
    }
  }
  return preamble;
}

void parse_edge_list(const Parsing& parsing) {
  const Preamble preamble = read_preamble(parsing.input);
  if (preamble.undirected) parsing.notes.emplace_back("undirected, as the file says");
  Dialect dialect = detect_dialect(parsing.input, parsing.options, parsing.notes);
  if (preamble.nodes != 0 && !dialect.named) dialect.last_id = preamble.nodes;
  const std::uint64_t edges =
      parse_edge_records(parsing, dialect, preamble.undirected || parsing.options.undirected);
  if (dialect.last_id) {
    declare_nodes(parsing.collector, preamble.nodes, edges);
  } else if (edges > 2 && dialect.possible_count == edges - 1) {
    parsing.notes.emplace_back(
        "the first row, taken as an edge, may be counts (--header skips it)");
  }
}

}  // namespace

extern const TextFormat kEdgeList{
    .name = "edges", .title = "edge list", .free_form = true, .parse = parse_edge_list};

}  // namespace pagerank::detail
