// A line for each source: its id, and then those of its destinations.
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

std::string_view without_list_brackets(std::string_view list) {
  list = trim(list);
  const bool bracketed = (list.starts_with('[') && list.ends_with(']')) ||
                         (list.starts_with('{') && list.ends_with('}'));
  return bracketed ? list.substr(1, list.size() - 2) : list;
}

/// What parts the source from a list that has another separator, as in `1;2,3` or `1<tab>[2, 3]`.
std::optional<char> find_mark_after_source(std::string_view sample, Syntax syntax) {
  for (const char mark : {'\t', ';', '|', ':', kWhitespace}) {
    syntax.separator = mark;
    bool has_list = false;
    const bool two_parts =
        std::ranges::all_of(sample_rows(sample, syntax), [&](const SampleRow& row) {
          const bool numbers = row[1].find_first_not_of("0123456789 ") == std::string_view::npos;
          has_list = has_list || (row.fields.size() == 2 && !row.quoted[1] &&
                                  row[1].find(numbers ? ' ' : ',') != std::string_view::npos);
          const bool plain_source =
              parse_whole_number(row[0]) || (mark != ':' && mark != kWhitespace);
          return row.fields.size() <= 2 && plain_source;
        });
    if (two_parts && has_list) return mark;
  }
  return std::nullopt;
}

class AdjacencyRows {
 public:
  explicit AdjacencyRows(const Parsing& parsing)
      : syntax(choose_syntax(parsing.input, parsing.options)) {
    const std::string_view sample = parsing.input.lines(0);
    const auto mark =
        parsing.options.separator == 0 ? find_mark_after_source(sample, syntax) : std::nullopt;
    if (!mark) return;
    syntax.separator = *mark;
    const bool commas = std::ranges::any_of(sample_rows(sample, syntax), [](const SampleRow& row) {
      return row[1].find(',') != std::string_view::npos;
    });
    list_syntax_ = {.separator = commas ? ',' : kWhitespace, .comment_marks = ""};
  }

  /// The row's ids, without what may stand behind the source: "a: b", "a : b" or "a -> b".
  template <class Fields>
  const std::vector<std::string_view>& ids_in(const Fields& fields, std::size_t count) {
    const std::string_view source = fields[0];
    ids_ = {source};
    for (const std::string_view mark : {": ", " -> "}) {
      const std::size_t at = source.find(mark);
      if (at != std::string_view::npos)
        ids_ = {trim(source.substr(0, at)), trim(source.substr(at + mark.size()))};
    }
    if (ids_[0].size() > 1 && ids_[0].ends_with(':')) ids_[0].remove_suffix(1);
    for (std::size_t i = 1; i < count; ++i) {
      if (i > 1 || (fields[i] != ":" && fields[i] != "->")) add(fields[i]);
    }
    return ids_;
  }

  Syntax syntax;

 private:
  void add(std::string_view field) {
    if (field.empty()) return;
    if (!list_syntax_) return ids_.push_back(field);
    field = without_list_brackets(field);
    if (ids_.size() > 1 || !list_.take(field, *list_syntax_))
      fail<LineError>("expected a source and one list; --separator says what parts all ids");
    for (std::size_t i = 0; i < list_.size(); ++i) {
      if (!list_[i].empty()) ids_.push_back(list_[i]);
    }
  }

  std::optional<Syntax> list_syntax_;
  Record list_;
  std::vector<std::string_view> ids_;
};

void parse_adjacency(const Parsing& parsing) {
  const ReadOptions& options = parsing.options;
  if (options.weights) fail<OptionError>("an adjacency list has no weights");
  if (!options.columns.empty()) fail<OptionError>("an adjacency list has no --columns");
  AdjacencyRows rows(parsing);
  auto sample = sample_rows(parsing.input, rows.syntax);
  for (SampleRow& row : sample) {
    const auto& ids = rows.ids_in(row, row.fields.size());
    row.fields = std::vector<std::string>(ids.begin(), ids.end());
  }
  const Dialect dialect{.named = options.ids == Ids::automatic ? mostly_words(sample, 0, 1)
                                                               : options.ids == Ids::names};
  Record record;
  Padding padding;
  std::uint64_t doubtful_line = 0;
  if (options.header.value_or(false)) parsing.input.next_data(record, rows.syntax);
  while (parsing.input.next(record, rows.syntax)) {
    // NetworkX opens its files with a line like "#script.py".
    if (record.comment() && dialect.named && !options.comment_marks && doubtful_line == 0 &&
        parsing.input.line() > 1 && record[0].size() > 1 && record[0][1] != ' ') {
      doubtful_line = parsing.input.line();
    }
    if (!record.has_data()) continue;
    const auto& ids = rows.ids_in(record, record.size());
    if (ids[0].empty()) fail<LineError>("the line has no source");
    if (ids.size() == 2 && (ids[1] == "{}" || ids[1].starts_with("{'")))
      fail<LineError>("NetworkX's multiline adjacency list is not supported; use write_edgelist");
    const Id source = parse_id(ids[0], dialect);
    if (ids.size() == 1) parsing.collector.add_node(source);
    for (const std::string_view id : std::span(ids).subspan(1))
      parsing.collector.add_edge(source, parse_id(id, dialect), 1, options.undirected);
    if (dialect.named) continue;
    for (const std::string_view id : ids) padding.see(id);
  }
  if (!padding.warning().empty()) parsing.warn("{}", padding.warning());
  if (doubtful_line != 0)
    parsing.warn(
        "line {} is taken as a comment, but may open with a name; --comments=none reads it",
        doubtful_line);
}

/// NetworkX writes the time in the second of three comments.
bool opens_adjacency(const Opening& opening) {
  std::string_view text = opening.text;
  return take_line(text).starts_with('#') && text.starts_with("# GMT ");
}

}  // namespace

extern const TextFormat kAdjacencyList{.name = "adjacency",
                                       .title = "adjacency list",
                                       .extensions = " .adjlist .adj ",
                                       .opens = opens_adjacency,
                                       .free_form = true,
                                       .parse = parse_adjacency};

}  // namespace pagerank::detail
