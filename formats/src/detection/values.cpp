// These rules find how fields are cut, and what they stand for.
#include <map>

#include "formats/src/detection/guess.hpp"

namespace pagerank::detail {
namespace {

/// Where every source is a hashtag, all lines look like comments.
void sample_marked_lines(Guess& guess) {
  TextInput& input = guess.file->input;
  std::string_view rest = input.lines(0);
  while (!rest.empty() && (rest.size() < 2 || rest[1] == ' ' || rest[1] == rest[0] ||
                           rest[0] == '\n' || rest[0] == '\r'))
    take_line(rest);
  Syntax syntax = guess.dialect.syntax;
  const std::string_view marks = std::exchange(syntax.comment_marks, "");
  if (guess.options.separator == 0) syntax = detect_separator(rest, syntax);
  std::vector<SampleRow> rows = sample_rows(rest, syntax);
  if (rows.empty() || rows[0].fields.size() < 2 || names_both_ends(rows[0])) return;
  guess.rows = std::move(rows);
  syntax.comment_marks = marks;
  guess.dialect.syntax = syntax;
}

/// Tries separators of several characters, such as the " & " in "Ada Reed & Bo Lane". One is taken
/// if the rows had only one field, or if it makes more of the targets sources too. One that fills
/// the second column by itself is left to the judge, which asks the user.
void try_long_separators(Guess& guess) {
  const auto has_one_field = [](const SampleRow& row) { return row.fields.size() == 1; };
  // A mark that is left at the cut shows that the true separator is a longer or another one.
  const auto is_cut_badly = [](const SampleRow& row) {
    constexpr std::string_view kMarks = "-=<>:";
    return row[0].empty() || row[1].empty() || kMarks.find(row[0].back()) != kMarks.npos ||
           kMarks.find(row[1][0]) != kMarks.npos || row[1].ends_with(';');
  };
  for (const std::string_view marks : {" & ", " -> ", " --> ", " => ", " - ", " : ", " / ", " > ",
                                       "::", "->", "-->", "=>", "==>"}) {
    if (guess.file->input.lines(0).substr(0, kSampleBytes).find(marks) == std::string_view::npos)
      continue;
    Syntax syntax = guess.dialect.syntax;
    syntax.separator = kSeveralLetters;
    syntax.long_separator = marks;
    std::vector<SampleRow> rows = sample_rows(guess.file->input, syntax);
    const auto is_column = [&](const SampleRow& row) { return row[1] == trim(marks); };
    if (std::ranges::any_of(rows, is_cut_badly) || std::ranges::all_of(guess.rows, is_column))
      continue;
    if (!std::ranges::all_of(guess.rows, has_one_field) &&
        likeness(rows, {0, 1}).shared <= likeness(guess.rows, {0, 1}).shared)
      continue;
    guess.dialect.syntax = syntax;
    guess.rows = std::move(rows);
    return;
  }
}

std::size_t commonest_width(SampleRows rows) {
  std::map<std::size_t, std::size_t> counts;
  for (const SampleRow& row : rows) ++counts[row.cells];
  return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })
      ->first;
}

}  // namespace

void Guess::skip_rows(std::size_t count) {
  skip_through(file->input, rows[count - 1], dialect.syntax);
  rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(count));
}

void Guess::object(std::uint64_t line, const std::string& cause) const {
  if (!is_in_memory()) file->input.refuse(line, cause);
  reading.warn("{}", cause);
}

void find_separator(Guess& guess) {
  const Parsing& parsing = *guess.file;
  guess.dialect.syntax = choose_syntax(parsing.input, parsing.options);
  guess.rows = sample_rows(parsing.input, guess.dialect.syntax);
  if (guess.rows.empty() && !parsing.options.comment_marks) sample_marked_lines(guess);
  if (parsing.input.separator() != 0) return parsing.reading.note("a workbook's sheet");
  if (parsing.options.separator == 0 && parsing.options.columns.empty() &&
      guess.dialect.syntax.separator == kWhitespace &&
      std::ranges::none_of(guess.rows, numeric_edge))
    try_long_separators(guess);
  const char separator = guess.dialect.syntax.separator;
  parsing.reading.note(
      "split at {}{}",
      separator == '\t'              ? "tabs"
      : separator == kWhitespace     ? "spaces"
      : separator == kSeveralLetters ? excerpt(guess.dialect.syntax.long_separator)
                                     : excerpt({&separator, 1}),
      guess.dialect.syntax.quotes == Quotes::none ? ", with quotes as part of the names" : "");
}

void tell_names_from_numbers(Guess& guess) {
  const ReadOptions& options = guess.options;
  Dialect& dialect = guess.dialect;
  std::vector<SampleRow> rows = guess.rows;
  // Missing values must not make names of numbers.
  std::erase_if(rows, [&](const SampleRow& row) {
    const auto [source, target] = std::pair(row[dialect.source], row[dialect.target]);
    return (means_missing(source) && !is_word(target)) ||
           (means_missing(target) && !is_word(source));
  });
  // A sheet quotes its texts, so "2E3" there is a name, such as that of a clone or a seat.
  const auto has_text_with_e = [&](const SampleRow& row) {
    return std::ranges::any_of(std::array{dialect.source, dialect.target}, [&](std::size_t column) {
      return looks_numeric(row[column]) && row.quoted[column] &&
             row[column].find_first_of("eE") != std::string_view::npos;
    });
  };
  const bool has_words = mostly_words(rows, dialect.source, dialect.target) ||
                         (dialect.syntax.is_sheet && std::ranges::any_of(rows, has_text_with_e));
  dialect.named = options.ids == Ids::automatic ? has_words : options.ids == Ids::names;
  if (!dialect.named || guess.header || guess.rows.empty()) return;
  if (dialect.syntax.separator == kWhitespace) dialect.most_fields = guess.rows[0].fields.size();
  dialect.usual_fields = commonest_width(guess.rows);
}

void weigh_comment_marks(Guess& guess) {
  const Parsing& parsing = *guess.file;
  Dialect& dialect = guess.dialect;
  if (!dialect.named || parsing.options.comment_marks) return;
  std::string& marks = dialect.marks_of_names.emplace();
  for (const SampleRow& row : guess.rows) {
    const std::string_view target = row[dialect.target];
    if (target.empty() || row.quoted[dialect.target] || means_missing(target)) continue;
    if (target[0] == '#' || target[0] == '%') marks += target[0];
  }
  // Above the first edge, a mark that fills a field by itself is more likely a comment's.
  std::uint64_t comments = 0;
  for (Record record;; ++comments) {
    std::string_view next = parsing.input.lines(0);
    if (!record.take(next, dialect.syntax) || !record.comment()) break;
    const Marked marked = judge_marked_line(record, dialect);
    const bool glued = record[0].size() > 1 && record[0][1] != record[0][0];
    if (marked == Marked::edge || (marked == Marked::unclear && glued)) break;
    parsing.input.next(record, dialect.syntax);
    if (marked == Marked::comment) continue;
    parsing.reading.warn(
        "line {} is taken as a comment, but may be an edge; " OPTION("--comments=none") " reads it",
        parsing.input.line());
  }
  if (comments != 0) parsing.reading.note("opening comment lines skipped: {}", comments);
}

void spot_missing_values(Guess& guess) {
  Dialect& dialect = guess.dialect;
  const auto quotes_names = [&](const SampleRow& row) {
    return std::ranges::all_of(std::array{dialect.source, dialect.target}, [&](std::size_t column) {
      return means_missing(row[column]) || row.quoted[column];
    });
  };
  if (guess.options.skip_missing) {
    dialect.missing = Missing::always;
  } else if (dialect.named && !guess.rows.empty() &&
             std::ranges::all_of(guess.rows, quotes_names)) {
    dialect.missing = Missing::if_unquoted;
  }
}

void find_decimal_mark(Guess& guess) {
  Dialect& dialect = guess.dialect;
  dialect.decimal = guess.options.decimal;
  if (dialect.weight)
    dialect.decimal = settle_decimal(dialect.decimal, guess.rows, *dialect.weight);
  // Where semicolons separate, the comma is usually the decimal mark, and 1.500 is 1500.
  if (dialect.syntax.separator != ';' || guess.options.decimal == DecimalMark::point) return;
  for (const SampleRow& row : guess.rows) {
    const auto check = [&](std::size_t column, const char* other_way) {
      if (!groups_thousands(row[column], '.')) return;
      guess.file->input.refuse(
          row.line,
          fmt::format("the dot in {} may mark thousands; give " OPTION("--decimal=point") " or {}",
                      excerpt(row[column]), other_way));
    };
    if (!dialect.named) check(dialect.source, OPTION("--ids=names"));
    if (!dialect.named) check(dialect.target, OPTION("--ids=names"));
    if (dialect.weight && dialect.decimal == DecimalMark::automatic)
      check(*dialect.weight, OPTION("--decimal=comma"));
  }
}

}  // namespace pagerank::detail
