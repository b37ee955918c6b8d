// A line for each source: its id, and then those of its destinations.
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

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

}  // namespace

extern const TextFormat kAdjacencyList{.name = "adjacency",
                                       .title = "adjacency list",
                                       .extensions = " .adjlist .adj ",
                                       .free_form = true,
                                       .parse = parse_adjacency};

}  // namespace pagerank::detail
