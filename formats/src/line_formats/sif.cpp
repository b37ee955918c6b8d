// A line of Cytoscape's SIF has a source, the type of its interactions, and then their targets.
// Tabs part them if the file has any, and spaces otherwise.
#include "formats/src/text/column_names.hpp"
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

Syntax syntax_of(std::string_view sample) {
  return {.separator = sample.find('\t') != std::string_view::npos ? '\t' : kWhitespace,
          .quotes = Quotes::wary,
          .comment_marks = "#"};
}

void parse_sif(const Parsing& parsing) {
  if (parsing.options.weights) fail<OptionError>("a SIF file has no weights");
  const Syntax syntax = syntax_of(parsing.input.lines(kSampleBytes));
  bool has_edges = false;
  bool all_mutual = true;
  bool all_scored = true;
  for (Record record; parsing.input.next_data(record, syntax);) {
    if (syntax.separator != '\t' && trim(record.line()).find('\t') != std::string_view::npos)
      fail<LineError>("tabs part this line, and spaces those above it");
    if (record.size() == 2) fail<LineError>("the interaction {} has no target", excerpt(record[1]));
    const Id source = Id::of(record[0]);
    if (record.size() == 1) parsing.collector.add_node(source);
    if (record.size() > 1)
      all_scored = all_scored && record.size() > 3 && looks_numeric(record[record.size() - 1]) &&
                   is_word(record[2]);
    for (std::size_t i = 2; i < record.size(); ++i) {
      if (record[i].empty()) continue;
      parsing.add_edge(source, Id::of(record[i]), 1, parsing.options.undirected);
      has_edges = true;
      all_mutual = all_mutual && (record[1] == "pp" || record[1].starts_with("interacts"));
    }
  }
  if (has_edges && all_scored)
    parsing.reading.warn("each line ends in a number, which is taken as a target; " OPTION(
        "--columns=1,3") " leaves it out");
  if (has_edges && all_mutual && !parsing.options.undirected)
    parsing.reading.warn("its interactions are mutual, but are taken as directed; " OPTION(
        "--undirected") " adds the way back");
}

/// Tables of other kinds bear the extension .sif too, so the rows must also fit.
bool opens_sif(const Opening& opening) {
  if (opening.extension != ".sif" || opening.has_table_flags()) return false;
  const std::vector<SampleRow> rows = sample_rows(opening.text, syntax_of(opening.text));
  const auto has_type = [](const SampleRow& row) {
    return row.fields.size() > 2 && is_word(row[1]);
  };
  return !rows.empty() && !names_both_ends(rows[0]) && std::ranges::any_of(rows, has_type) &&
         std::ranges::all_of(std::span(rows).first(rows.size() - 1), [&](const SampleRow& row) {
           return row.fields.size() == 1 || has_type(row);
         });
}

}  // namespace

extern const TextFormat kSif{.name = "sif", .title = "SIF", .opens = opens_sif, .parse = parse_sif};

}  // namespace pagerank::detail
