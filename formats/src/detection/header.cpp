// These rules find a row of column names and the titles above it, or suspect one.
#include "formats/src/detection/guess.hpp"

namespace pagerank::detail {
namespace {

/// Tells whether the row is an edge between numbers. Below the file's first row one end may be
/// missing, as it is for the root of a tree.
bool has_numbers(const SampleRow& row, bool is_first) {
  if (is_first || numeric_edge(row)) return numeric_edge(row);
  return (looks_numeric(row[0]) && means_missing(row[1])) ||
         (looks_numeric(row[1]) && means_missing(row[0]));
}

bool only_titles_above(SampleRows rows, std::size_t index) {
  return std::ranges::all_of(rows.first(index), [&](const SampleRow& row) {
    return row.fields.size() != rows[index].fields.size() || row[0].empty() || row[1].empty();
  });
}

/// Tells whether the first row has only words and gaps, and one of them stands above a column of
/// numbers.
bool has_word_above_numbers(SampleRows rows) {
  const SampleRow& top = rows[0];
  const auto is_name = [](const std::string& field) {
    return is_word(field) && !means_missing(field);
  };
  const auto names = std::ranges::count_if(top.fields, is_name);
  if (rows.size() < 2 || top.fields.size() < 3 || names < 2 ||
      names + std::ranges::count(top.fields, "") != std::ssize(top.fields))
    return false;
  for (std::size_t column = 0; column < top.fields.size(); ++column) {
    const auto is_number = [&](const SampleRow& row) { return looks_numeric(row[column]); };
    if (is_name(top.fields[column]) && std::ranges::all_of(rows.subspan(1), is_number)) return true;
  }
  return false;
}

/// pandas calls columns 0, 1 and so on if they have no names.
bool numbers_the_columns(SampleRows rows) {
  for (std::size_t i = 0; i < rows[0].fields.size(); ++i) {
    if (rows[0][i] != std::to_string(i)) return false;
  }
  return rows.size() > 1 && std::ranges::all_of(rows.subspan(1), [&](const SampleRow& row) {
           return is_word(row[0]) && is_word(row[1]) && row.fields.size() <= rows[0].fields.size();
         });
}

std::optional<std::size_t> place_of_header(SampleRows rows, const ReadOptions& options) {
  if (starts_with_index(rows[0]) &&
      (rows.size() == 1 || (!rows[1][0].empty() && !names_both_ends(rows[1]))))
    return 0;
  std::size_t leading = 0;
  for (;
       leading < std::min(rows.size(), kMostTitleRows) && !has_numbers(rows[leading], leading == 0);
       ++leading) {
    const SampleRow& row = rows[leading];
    if (!names_both_ends(row) && !loser_and_winner(row) && !has_wanted_columns(row, options))
      continue;
    // Among names, the words "from to" may be an edge like those above it.
    if (only_titles_above(rows, leading) || !mostly_words(rows.subspan(leading + 1), 0, 1))
      return leading;
  }
  // Unknown column names show only above numbers, and titles only by another width.
  const auto rest = rows.subspan(leading);
  const bool numbers_follow = options.ids != Ids::names && leading > 0 && !rest.empty() &&
                              has_numbers(rest[0], false) && !mostly_words(rest, 0, 1);
  if (numbers_follow) {
    const SampleRow& last = rows[leading - 1];
    if (is_word(last[0]) && is_word(last[1]) && only_titles_above(rows, leading - 1))
      return leading - 1;
  }
  if (has_word_above_numbers(rows) || numbers_the_columns(rows) || hints_at_ends(rows[0])) return 0;
  if (!options.header) return std::nullopt;
  return rows.size() > 1 && rows[0].fields.size() == 1 && rows[1].fields.size() > 1 ? 1 : 0;
}

/// NumPy writes its header as the last comment above the data.
std::optional<SampleRow> commented_header(const Guess& guess) {
  TextInput& input = guess.file->input;
  const SampleRow& top = guess.rows[0];
  std::string_view sample = input.lines(0);
  std::string_view comment;
  for (auto line = input.line() + 1; line < top.line; ++line) comment = trim(take_line(sample));
  if (comment.empty()) return std::nullopt;
  auto commented = sample_rows(comment.substr(1), guess.dialect.syntax);
  if (commented.empty() || commented[0].fields.size() != top.fields.size() ||
      !(names_both_ends(commented[0]) || has_wanted_columns(commented[0], guess.options))) {
    return std::nullopt;
  }
  commented[0].line = top.line - 1;
  return commented[0];
}

/// R's write.table leaves even the empty name of its row labels out.
bool lacks_name_of_index(const Guess& guess, const SampleRow& header) {
  const char separator = guess.dialect.syntax.separator;
  const SampleRows rows = guess.rows;
  bool numbered = !rows.empty() && (separator == kWhitespace || separator == '\t');
  for (std::size_t i = 0; i < rows.size(); ++i) {
    numbered = numbered && rows[i].fields.size() == header.fields.size() + 1 &&
               rows[i][0] == std::to_string(i + 1);
  }
  return numbered && rows[0].quoted[0];
}

/// Tells whether the top of the column looks like its name. That is so for an ordinary word that
/// the rows below do not repeat, for a plain word above addresses or codes, and for a capital above
/// nothing but small letters.
bool looks_like_column_name(SampleRows rows, std::size_t column, const Dialect& dialect) {
  const std::string_view top = rows[0][column];
  const auto is_code = [&](const SampleRow& row) {
    return row[column].find_first_of("0123456789./:@") != std::string_view::npos;
  };
  const auto is_alike = [&](const SampleRow& row) {
    return row[dialect.source] == top || row[dialect.target] == top ||
           is_ordinary_name(row[column]);
  };
  const auto opens_with = [&](char first, char last) {
    return [=](const SampleRow& row) {
      return !row[column].empty() && row[column][0] >= first && row[column][0] <= last;
    };
  };
  if (rows.size() > 3 && opens_with('A', 'Z')(rows[0]) &&
      std::ranges::all_of(rows.subspan(1), opens_with('a', 'z')))
    return true;
  return (!is_code(rows[0]) && std::ranges::all_of(rows.subspan(1), is_code)) ||
         (top.size() > 2 && is_ordinary_name(top) &&
          std::ranges::none_of(rows.subspan(1), is_alike));
}

}  // namespace

void find_header(Guess& guess) {
  const Parsing& parsing = *guess.file;
  if (parsing.options.header == false || guess.rows.empty() || guess.has_count_lines) return;
  const auto place = place_of_header(guess.rows, parsing.options);
  std::optional<SampleRow> header = place ? guess.rows[*place] : commented_header(guess);
  if (!header) return;
  skip_through(parsing.input, *header, guess.dialect.syntax);
  if (place) guess.skip_rows(*place + 1);
  parsing.reading.note("{}header on line {} skipped", place > 0U ? "title and " : "", header->line);
  if (lacks_name_of_index(guess, *header)) header->fields.emplace(header->fields.begin());
  guess.dialect.most_fields = header->fields.size();
  guess.header = std::move(header);
}

void doubt_the_given_header(Guess& guess) {
  if (guess.rows.empty() || guess.are_named || guess.layout_is_given()) return;
  const SampleRow header = guess.header.value_or(SampleRow{});
  if (names_both_ends(guess.rows[0])) {
    guess.reading.warn(
        "the first row is taken as an edge, but looks like the names of the columns");
  } else if (!guess.dialect.named && numeric_edge(header)) {
    guess.reading.warn(
        "the columns are called {} and {}; if that is an edge, read the table again without a "
        "header",
        excerpt(header[0]), excerpt(header[1]));
  }
}

void doubt_the_first_row(Guess& guess) {
  const Parsing& parsing = *guess.file;
  const Dialect& dialect = guess.dialect;
  const SampleRows rows = guess.rows;
  if (rows.empty() || guess.header || parsing.options.header || guess.counts.line != 0) return;
  const auto as_wide = [&](const SampleRow& row) {
    return row.fields.size() == rows[0].fields.size();
  };
  if ((rows.size() > 2 && !rows[0][2].starts_with('#') &&
       std::ranges::none_of(rows.subspan(1), as_wide)) ||
      (dialect.named && rows.size() > 1 && looks_like_column_name(rows, dialect.source, dialect) &&
       looks_like_column_name(rows, dialect.target, dialect))) {
    parsing.reading.warn(
        "line {} is taken as an edge, but is unlike the rest; " OPTION("--header") " skips it",
        rows[0].line);
  } else if (dialect.named) {
    parsing.reading.possible_header = rows[0].line;
    parsing.reading.note("no header (" OPTION("--header") " skips the first row)");
  }
}

}  // namespace pagerank::detail
