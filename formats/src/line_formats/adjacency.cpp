// An adjacency list has a line for each source, with its id and then those of its destinations.
#include "formats/src/detection/list_signs.hpp"
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

std::string_view without_list_brackets(std::string_view list) {
  list = trim(list);
  const bool bracketed = (list.starts_with('[') && list.ends_with(']')) ||
                         (list.starts_with('{') && list.ends_with('}'));
  return bracketed ? list.substr(1, list.size() - 2) : list;
}

/// Finds the mark that parts the source from a list with another separator, as in `1;2,3` or
/// `1<tab>[2, 3]`.
std::optional<char> find_mark_after_source(std::string_view sample, Syntax syntax,
                                           std::size_t most_parts) {
  for (const char mark : {'\t', ';', '|', ':', kWhitespace}) {
    syntax.separator = mark;
    bool has_list = false;
    const std::vector<SampleRow> rows = sample_rows(sample, syntax);
    // A name may hold colons and spaces. So these count as the mark after a name only if the items
    // of the lists also occur as sources.
    const bool takes_names =
        (mark != ':' && mark != kWhitespace) || pieces_are_sources(rows, {0, 1}, false);
    const bool two_parts = std::ranges::all_of(rows, [&](const SampleRow& row) {
      const std::string_view last = row.fields.back();
      const bool numbers = last.find_first_not_of("0123456789 ") == std::string_view::npos;
      has_list = has_list || (row.fields.size() > 1 && !row.quoted.back() &&
                              last.find(numbers ? ' ' : ',') != std::string_view::npos);
      return row.fields.size() <= most_parts && (takes_names || parse_whole_number(row[0]));
    });
    if (two_parts && has_list) return mark;
  }
  return std::nullopt;
}

class AdjacencyRows {
 public:
  /// With `has_extras`, something stands between a source and its targets, and may be glued to it.
  AdjacencyRows(TextInput& input, const ReadOptions& options, bool has_extras)
      : syntax(choose_syntax(input, options)), has_extras_(has_extras) {
    const std::string_view sample = input.lines(0);
    const auto mark = options.separator == 0
                          ? find_mark_after_source(sample, syntax, has_extras ? 3 : 2)
                          : std::nullopt;
    if (!mark) return;
    syntax.separator = *mark;
    const bool commas = std::ranges::any_of(sample_rows(sample, syntax), [](const SampleRow& row) {
      return row.fields.size() > 1 && row.fields.back().find(',') != std::string::npos;
    });
    list_syntax_ = {.separator = commas ? ',' : kWhitespace, .comment_marks = ""};
    list_syntax_ = input.completed(*list_syntax_);
  }

  /// Returns the row's ids, without the mark that may follow the source, as in "a: b", "a : b" or
  /// "a -> b".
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
    if (const std::size_t glue = ids_[0].find_first_of(",;|");
        has_extras_ && list_syntax_ && glue != std::string_view::npos)
      ids_ = {trim(ids_[0].substr(0, glue)), trim(ids_[0].substr(glue + 1))};
    lists_used_ = 0;
    for (std::size_t i = 1; i < count; ++i) {
      if (i > 1 || (fields[i] != ":" && fields[i] != "->")) add(fields[i]);
    }
    return ids_;
  }

  std::vector<SampleRow> sample(TextInput& input, bool has_header) {
    std::vector<SampleRow> rows = sample_rows(input, syntax);
    if (has_header && !rows.empty()) rows.erase(rows.begin());
    for (SampleRow& row : rows) {
      const auto& ids = ids_in(row, row.fields.size());
      row.fields = std::vector<std::string>(ids.begin(), ids.end());
    }
    return rows;
  }

  Syntax syntax;

 private:
  void add(std::string_view field) {
    if (field.empty()) return;
    if (!list_syntax_) return ids_.push_back(field);
    if (std::string_view rest = field;
        has_extras_ && ids_.size() == 1 && looks_numeric(take_word(rest))) {
      ids_.push_back(field.substr(0, field.size() - rest.size()));
      field = rest;
      if (field.empty()) return;
    }
    field = without_list_brackets(field);
    const bool has_room = lists_used_ < lists_.size() && (has_extras_ || ids_.size() == 1);
    if (!has_room || !lists_[lists_used_].take(field, *list_syntax_))
      fail<LineError>(
          "expected a source and one list; " OPTION("--separator") " says what parts all ids");
    const Record& list = lists_[lists_used_++];
    for (std::size_t i = 0; i < list.size(); ++i) {
      const bool in_quotes = list[i].size() > 2 && list[i].starts_with('\'') &&
                             // Python prints the names of a list in such quotes.
                             list[i].ends_with('\'');
      if (!list[i].empty())
        ids_.push_back(in_quotes ? list[i].substr(1, list[i].size() - 2) : list[i]);
    }
  }

  bool has_extras_;
  std::optional<Syntax> list_syntax_;
  std::array<Record, 2> lists_;
  std::size_t lists_used_ = 0;
  std::vector<std::string_view> ids_;
};

/// Returns the column, from 0, at which --columns=1,N lets the targets start.
std::size_t first_target_of(const ReadOptions& options) {
  const std::vector<std::string> wanted = wanted_columns(options);
  if (wanted.empty()) return 1;
  const std::uint64_t first = parse_whole_number(wanted[1]).value_or(0);
  if (wanted.size() > 2 || wanted[0] != "1" || first < 2)
    fail<OptionError>("for an adjacency list, " OPTION(
        "--columns=1,N") " says that the targets start in column N");
  return first - 1;
}

/// Returns the flags that the lists need beside --input-format to be sound, or nothing if no flags
/// make them so.
std::optional<std::string> flags_for_lists(const Parsing& parsing, bool skips_header) {
  for (const bool has_extras : {true, false}) {
    try {
      const auto rows = AdjacencyRows(parsing.input, parsing.options, has_extras)
                            .sample(parsing.input, skips_header);
      const bool has_edges =
          std::ranges::any_of(rows, [](auto& row) { return row.fields.size() > 1; });
      if (has_edges && (extra_in(rows) != nullptr) == has_extras &&
          !has_glued_ids(rows, has_extras ? 2 : 1) &&
          fault_of_lists(rows, has_extras ? 2 : 1) == nullptr)
        return has_extras ? " " OPTION("--columns=1,3") : "";
    } catch (const LineError&) {
      continue;
    }
  }
  return std::nullopt;
}

bool opens_with_header(SampleRows rows) {
  const auto is_named_so = [](const SampleRow& row) {
    return row[0].size() > 2 && is_word(row[0]) && is_ordinary_name(row[0]);
  };
  return rows.size() > 2 && rows[0].fields.size() > 1 &&
         (names_both_ends(rows[0]) ||
          (is_named_so(rows[0]) && std::ranges::all_of(rows[0].fields, is_ordinary_name) &&
           std::ranges::none_of(rows.subspan(1), is_named_so)));
}

void judge_lists(const Parsing& parsing, SampleRows rows, std::size_t first_target) {
  if (!parsing.options.header && opens_with_header(rows))
    parsing.reading.warn(
        "line {} is taken as a list, but looks like a header; " OPTION("--header") " skips it",
        rows[0].line);
  const char* extra = parsing.options.columns.empty() ? extra_in(rows) : nullptr;
  if (extra == nullptr && !has_glued_ids(rows, first_target)) {
    if (const char* fault = fault_of_lists(rows, first_target)) parsing.reading.warn("{}", fault);
    return;
  }
  const std::string flags =
      flags_for_lists(parsing, parsing.options.header.value_or(false)).value_or("");
  parsing.reading.warn(
      "{} (read as {} -> {}); {}",
      extra != nullptr ? fmt::format("each row seems to have the {} behind its source", extra)
                       : "something seems to be glued to the ids",
      excerpt(rows[0][0]), excerpt(rows[0][first_target]),
      flags.empty() || !parsing.options.columns.empty() ? "keep only ids in the file"
                                                        : flags.substr(1) + " leaves that out");
}

void parse_adjacency(const Parsing& parsing) {
  const ReadOptions& options = parsing.options;
  if (options.weights) fail<OptionError>("an adjacency list has no weights");
  const std::size_t first_target = first_target_of(options);
  AdjacencyRows rows(parsing.input, options, first_target > 1);
  const std::vector<SampleRow> sample = rows.sample(parsing.input, options.header.value_or(false));
  judge_lists(parsing, sample, first_target);
  const Dialect dialect{.named = options.ids == Ids::automatic
                                     ? mostly_words(sample, 0, first_target)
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
    const auto targets = std::span(ids).subspan(std::min(first_target, ids.size()));
    if (targets.empty()) parsing.collector.add_node(source);
    for (const std::string_view id : targets)
      parsing.add_edge(source, parse_id(id, dialect), 1, options.undirected);
    if (dialect.named) continue;
    padding.see(ids[0]);
    for (const std::string_view id : targets) padding.see(id);
  }
  if (!options.undirected) parsing.reading.note(kReadAsDirected);
  if (!padding.warning().empty()) parsing.reading.warn("{}", padding.warning());
  if (doubtful_line != 0)
    parsing.reading.warn("line {} is taken as a comment, but may open with a name; " OPTION(
                             "--comments=none") " reads it",
                         doubtful_line);
}

/// NetworkX writes the time in the second of three comments.
bool opens_adjacency(const Opening& opening) {
  std::string_view text = opening.text;
  return take_line(text).starts_with('#') && text.starts_with("# GMT ");
}

}  // namespace

std::string advice_on_lists(const Parsing& parsing, bool has_header) {
  const auto flags = flags_for_lists(parsing, false);
  if (!flags) return kWhatWeRead;
  return fmt::format("give " OPTION("--input-format=adjacency") "{}{}", *flags,
                     has_header && !parsing.options.header ? " " OPTION("--header") : "");
}

extern const TextFormat kAdjacencyList{.name = "adjacency",
                                       .title = "adjacency list",
                                       .extensions = " .adjlist .adj ",
                                       .opens = opens_adjacency,
                                       .free_form = true,
                                       .parse = parse_adjacency};

}  // namespace pagerank::detail
