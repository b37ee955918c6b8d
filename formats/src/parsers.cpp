#include "formats/src/parsers.hpp"

namespace pagerank::detail {

std::uint64_t parse_id(std::string_view field, const Dialect& dialect, Collector& collector) {
  if (dialect.named) return collector.id_of_name(field);
  const auto id = parse_whole_number(trim(field));
  if (dialect.last_id && (id.value_or(0) == 0 || id > dialect.last_id)) {
    fail<LineError>("the index {} is not from 1 to {}", excerpt(field), *dialect.last_id);
  }
  if (!id) {
    fail<LineError>("the id {} is not {}; --ids=names reads every id as a name", excerpt(field),
                    looks_numeric(field) ? "an exact whole number from 0 to 2^64 - 1" : "a number");
  }
  return *id;
}

std::uint64_t parse_count(std::string_view field, const char* what) {
  const auto count = parse_whole_number(field);
  if (!count) fail<LineError>("expected the number of {}, not {}", what, excerpt(field));
  return *count;
}

void declare_nodes(Collector& collector, std::uint64_t nodes, std::uint64_t entries) {
  constexpr std::uint64_t kAlwaysAllowed = 10'000'000;
  constexpr std::uint64_t kNodesPerEntry = 100;
  if (nodes > kMaxNodes) fail<LineError>("{} nodes are past the limit of {}", nodes, kMaxNodes);
  if (nodes > kAlwaysAllowed && nodes / kNodesPerEntry > entries) {
    fail<LineError>("the header declares {} nodes for only {} entries", nodes, entries);
  }
  collector.declare_nodes({1, nodes + 1});
}

void check_count(const TextInput& input, const char* what, std::uint64_t declared,
                 std::uint64_t found) {
  if (found == declared) return;
  input.refuse(input.line(), fmt::format("too {} {}: the header declares {}, and the file has {}",
                                         found < declared ? "few" : "many", what, declared, found));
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
