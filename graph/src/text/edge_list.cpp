// Edge lists, adjacency lists and lists of nodes.
#include "graph/src/text/escape.hpp"
#include "graph/src/text/numbers.hpp"
#include "graph/src/text/parsers.hpp"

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
  for (int line = 1; !sample.empty() && record.take(sample, kWhitespace) && record.comment();
       ++line) {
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

/// Excel's "sep=;" line names what detect_separator() finds anyway.
void skip_separator_hint(TextInput& input) {
  std::string_view sample = input.lines(kSampleBytes);
  const std::string_view line = take_line(sample);
  Record record;
  if (line.size() == 5 && line.starts_with("sep=")) input.next(record, kWhitespace);
}

}  // namespace

void parse_edge_list(const Parsing& parsing) {
  skip_separator_hint(parsing.input);
  const Preamble preamble = read_preamble(parsing.input);
  if (preamble.undirected) parsing.notes.emplace_back("undirected, as the file says");
  const Dialect dialect = detect_dialect(parsing.input, parsing.options, parsing.notes);
  const std::uint64_t edges =
      parse_edge_records(parsing, dialect, preamble.undirected || parsing.options.undirected);
  if (preamble.nodes != 0 && !dialect.named)
    declare_nodes(parsing.collector, preamble.nodes, edges);
}

void parse_adjacency(const Parsing& parsing) {
  if (parsing.options.weights) fail<OptionError>("an adjacency list has no weights");
  const std::string_view sample = parsing.input.lines(kSampleBytes);
  Dialect dialect{.separator = detect_separator(sample)};
  auto rows = sample_rows(sample, dialect.separator);
  const auto without_colon = [](std::string_view id) {
    return id.size() > 1 && id.ends_with(':') ? id.substr(0, id.size() - 1) : id;
  };
  for (SampleRow& row : rows) row.fields[0].resize(without_colon(row[0]).size());
  dialect.named = parsing.options.ids == Ids::automatic ? mostly_words(rows, 0, 1)
                                                        : parsing.options.ids == Ids::names;
  Record record;
  if (parsing.options.header.value_or(false)) parsing.input.next_data(record, dialect.separator);
  while (parsing.input.next_data(record, dialect.separator)) {
    if (record[0].empty()) fail<LineError>("the line has no source");
    const std::uint64_t source = parse_id(without_colon(record[0]), dialect, parsing.collector);
    if (record.size() == 1) parsing.collector.add_node(source);
    for (std::size_t i = 1; i < record.size(); ++i) {
      if (record[i].empty()) continue;
      parsing.collector.add_edge(source, parse_id(record[i], dialect, parsing.collector), 1,
                                 parsing.options.undirected);
    }
  }
}

void parse_node_list(const Parsing& parsing) {
  const std::string_view sample = parsing.input.lines(kSampleBytes);
  Dialect dialect{.separator = detect_separator(sample)};
  const auto rows = sample_rows(sample, dialect.separator);
  dialect.named = parsing.collector.named() || parsing.options.ids == Ids::names;
  // A line of one name may hold spaces.
  if (dialect.named && dialect.separator == kWhitespace) dialect.separator = '\t';
  const std::string first = rows.empty() ? "" : lower_case(rows[0][0]);
  Record record;
  if (first == "id" || first == "node" || first == "name") {
    parsing.input.next_data(record, dialect.separator);
  }
  while (parsing.input.next_data(record, dialect.separator)) {
    if (record[0].empty()) fail<LineError>("the line does not start with an id");
    parsing.collector.add_node(parse_id(record[0], dialect, parsing.collector));
  }
}

}  // namespace pagerank::detail
