// Edge lists, adjacency lists and lists of nodes.
#include "base/src/text.hpp"
#include "formats/src/parsers.hpp"
#include "formats/src/text/numbers.hpp"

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

/// The record's ids, without what may stand behind the source: "a: b", "a : b" or "a -> b".
template <class Fields>
std::vector<std::string_view> adjacency_ids(const Fields& fields, std::size_t count) {
  std::string_view source = fields[0];
  std::vector<std::string_view> ids{source};
  for (const std::string_view mark : {": ", " -> "}) {
    const std::size_t at = source.find(mark);
    if (at != std::string_view::npos)
      ids = {trim(source.substr(0, at)), trim(source.substr(at + mark.size()))};
  }
  if (ids[0].size() > 1 && ids[0].ends_with(':')) ids[0].remove_suffix(1);
  for (std::size_t i = 1; i < count; ++i) {
    if (!fields[i].empty() && (i > 1 || (fields[i] != ":" && fields[i] != "->")))
      ids.push_back(fields[i]);
  }
  return ids;
}

}  // namespace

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

void parse_adjacency(const Parsing& parsing) {
  if (parsing.options.weights) fail<OptionError>("an adjacency list has no weights");
  if (!parsing.options.columns.empty()) fail<OptionError>("an adjacency list has no --columns");
  Dialect dialect{.separator = choose_separator(parsing.input, parsing.options)};
  auto rows = sample_rows(parsing.input, dialect.separator);
  for (SampleRow& row : rows) {
    const auto ids = adjacency_ids(row, row.fields.size());
    row.fields = std::vector<std::string>(ids.begin(), ids.end());
  }
  dialect.named = parsing.options.ids == Ids::automatic ? mostly_words(rows, 0, 1)
                                                        : parsing.options.ids == Ids::names;
  Record record;
  if (parsing.options.header.value_or(false)) parsing.input.next_data(record, dialect.separator);
  while (parsing.input.next_data(record, dialect.separator)) {
    const auto ids = adjacency_ids(record, record.size());
    if (ids[0].empty()) fail<LineError>("the line has no source");
    const std::uint64_t source = parse_id(ids[0], dialect, parsing.collector);
    if (ids.size() == 1) parsing.collector.add_node(source);
    for (const std::string_view id : std::span(ids).subspan(1)) {
      parsing.collector.add_edge(source, parse_id(id, dialect, parsing.collector), 1,
                                 parsing.options.undirected);
    }
  }
}

void parse_node_list(const Parsing& parsing) {
  TextInput& input = parsing.input;
  Dialect dialect{.separator = choose_separator(input, {}),
                  .named = parsing.collector.named() || parsing.options.ids == Ids::names};
  auto rows = sample_rows(input, dialect.separator);
  rows.resize(std::min(rows.size(), kMostTitleRows));
  const auto header = std::ranges::find_if(
      rows, [](const SampleRow& row) { return find_column(row, kIdNames).has_value(); });
  const bool has_header = header != rows.end();
  const std::size_t column = has_header ? find_column(*header, kIdNames).value_or(0) : 0;
  if (has_header) skip_through(input, *header, dialect.separator);
  // A line of one name may hold spaces.
  if (dialect.named && dialect.separator == kWhitespace &&
      (!has_header || header->fields.size() == 1)) {
    dialect.separator = '\t';
  }
  std::uint64_t count = 0;
  for (Record record; input.next_data(record, dialect.separator); ++count) {
    if (record[column].empty()) fail<LineError>("the line has no id");
    parsing.collector.add_node(parse_id(record[column], dialect, parsing.collector));
  }
  parsing.notes.push_back(
      fmt::format("{} ids from {}{}", count, input.name(),
                  has_header ? fmt::format(" below its line {}", header->line) : ""));
}

}  // namespace pagerank::detail
