// Reads the file of --nodes, or the one that LDBC keeps beside its edges.
#include "formats/src/parsers.hpp"

namespace pagerank::detail {

void parse_node_list(const Parsing& parsing) {
  TextInput& input = parsing.input;
  const ReadOptions marks_only{.comment_marks = parsing.options.comment_marks,
                               .ignore_quotes = parsing.options.ignore_quotes};
  Dialect dialect{.syntax = choose_syntax(input, marks_only),
                  .named = parsing.collector.named() || parsing.options.ids == Ids::names};
  auto rows = sample_rows(input, dialect.syntax);
  rows.resize(std::min(rows.size(), kMostTitleRows));
  const auto header = std::ranges::find_if(
      rows, [](const SampleRow& row) { return find_column(row, kIdNames).has_value(); });
  const bool has_header = header != rows.end();
  const std::size_t column = has_header ? find_column(*header, kIdNames).value_or(0) : 0;
  if (has_header) skip_through(input, *header, dialect.syntax);
  // A line of one name may hold spaces.
  if (dialect.named && dialect.syntax.separator == kWhitespace &&
      (!has_header || header->fields.size() == 1)) {
    dialect.syntax.separator = '\t';
  }
  std::uint64_t count = 0;
  for (Record record; input.next_data(record, dialect.syntax); ++count) {
    if (record[column].empty()) fail<LineError>("the line has no id");
    parsing.collector.add_node(parse_id(record[column], dialect));
  }
  parsing.reading.note("{} ids from {}{}", count, input.name(),
                       has_header ? fmt::format(" below its line {}", header->line) : "");
}

}  // namespace pagerank::detail
