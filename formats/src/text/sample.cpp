#include "formats/src/text/sample.hpp"

#include <algorithm>

#include "base/src/text.hpp"
#include "formats/src/text/weights.hpp"

namespace pagerank::detail {
namespace {

/// In "a b 0,5" and "a b {'x': 1, 'y': 2}" the commas belong to the third field.
bool commas_are_in_values(SampleRows rows) {
  return !rows.empty() && std::ranges::all_of(rows, [](const SampleRow& row) {
    const auto has_comma = [&](std::size_t i) {
      return row[i].find(',') != std::string_view::npos;
    };
    return row.fields.size() == 3 && !has_comma(0) && !has_comma(1) &&
           (row[2].starts_with('{') || !has_comma(2) || looks_numeric(row[2]));
  });
}

/// NetworkX's attributes may hold any separator.
std::string with_attributes_emptied(std::string_view sample) {
  std::string emptied;
  for (std::size_t lines = 0; !sample.empty() && lines < 4 * kSampleRows; ++lines) {
    const std::string_view line = take_line(sample);
    const std::size_t start = line.ends_with('}') ? line.find("{'") : std::string_view::npos;
    emptied.append(line.substr(0, start)).append(start == std::string_view::npos ? "\n" : "{}\n");
  }
  return emptied;
}

/// Between tabs a quote is more often part of a name, unless every field has them.
Syntax with_separator(Syntax syntax, char separator, std::string_view sample) {
  syntax.separator = separator;
  if (syntax.quotes == Quotes::none || separator != '\t') return syntax;
  if (sample.find("\"\t\"") != std::string_view::npos) return syntax;
  syntax.quotes = Quotes::wary;
  Record record;
  for (std::size_t row = 0; row < kSampleRows && !sample.empty() && record.take(sample, syntax);
       ++row) {
    if (record.has_stray_quote()) syntax.quotes = Quotes::none;
  }
  return syntax;
}

}  // namespace

bool is_word(std::string_view field) { return !field.empty() && !looks_numeric(field); }

bool numeric_edge(const SampleRow& row) { return looks_numeric(row[0]) && looks_numeric(row[1]); }

std::string bare_letters(std::string_view text) {
  std::string letters = lower_case(text);
  std::erase_if(letters, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
  return letters;
}

std::string column_name(std::string_view field) {
  // Neo4j adds a type or a group: "weight:float", ":START_ID(Person)".
  return bare_letters(field.substr(0, field.find_first_of(":(", 1)));
}

std::optional<std::size_t> find_column(const SampleRow& header, std::string_view names) {
  std::optional<std::size_t> best;
  std::size_t best_place = std::string_view::npos;
  for (std::size_t column = 0; column < header.fields.size(); ++column) {
    const std::size_t place = names.find(fmt::format(" {} ", column_name(header[column])));
    if (place < best_place) {
      best = column;
      best_place = place;
    }
  }
  return best;
}

Syntax choose_syntax(TextInput& input, const ReadOptions& options) {
  Syntax syntax = input.completed({.quotes = options.ignore_quotes ? Quotes::none : Quotes::csv});
  if (options.comment_marks) syntax.comment_marks = *options.comment_marks;
  std::string_view sample = input.lines(kSampleBytes);
  const std::string_view first = take_line(sample);
  char separator = input.separator() != 0 ? input.separator() : options.separator;
  if (first.size() == 5 && first.starts_with("sep=")) {
    if (separator == 0) separator = first.back();
    Record hint;
    input.next(hint);
  }
  sample = input.lines(kSampleBytes);
  return separator != 0 ? with_separator(syntax, separator, sample)
                        : detect_separator(sample, syntax);
}

std::vector<SampleRow> sample_rows(TextInput& input, const Syntax& syntax) {
  std::vector<SampleRow> rows = sample_rows(input.lines(kSampleBytes), input.completed(syntax));
  for (SampleRow& row : rows) row.line += input.line();
  return rows;
}

void skip_through(TextInput& input, const SampleRow& row, const Syntax& syntax) {
  Record record;
  while (input.line() < row.line && input.next(record, syntax)) {
  }
}

std::vector<SampleRow> sample_rows(std::string_view sample, const Syntax& syntax) {
  std::vector<SampleRow> rows;
  Record record;
  std::uint64_t line = 0;
  while (!sample.empty() && rows.size() < kSampleRows && record.take(sample, syntax)) {
    line += record.lines();
    if (!record.has_data()) continue;
    SampleRow& row = rows.emplace_back(SampleRow{{}, line, {}, record.cells()});
    row.fields.reserve(record.size());
    for (std::size_t i = 0; i < record.size(); ++i) {
      row.fields.emplace_back(record[i]);
      row.quoted.push_back(record.quoted(i));
    }
  }
  return rows;
}

Syntax detect_separator(std::string_view sample, Syntax syntax) {
  // The separator that yields most rows of numbers wins, else the one that splits most rows.
  // Spaces come last, because names hold them; commas late, because weights do.
  const bool has_attributes = sample.find("{'") != std::string_view::npos;
  const std::string emptied = has_attributes ? with_attributes_emptied(sample) : "";
  if (has_attributes) sample = emptied;
  const auto spaced = sample_rows(sample, syntax);
  const bool spaces_split_evenly = std::ranges::all_of(
      spaced, [&](const SampleRow& row) { return row.fields.size() == spaced[0].fields.size(); });
  Syntax best = syntax;
  std::pair<std::size_t, std::size_t> best_score{0, 0};
  for (const char separator : {'\t', ';', ',', '|', kWhitespace}) {
    if (separator != kWhitespace && sample.find(separator) == std::string_view::npos) continue;
    if (separator == ',' && commas_are_in_values(spaced)) continue;
    const Syntax tried = with_separator(syntax, separator, sample);
    auto rows = separator == kWhitespace ? spaced : sample_rows(sample, tried);
    Syntax unquoted = tried;
    unquoted.quotes = Quotes::none;
    if (rows.empty()) rows = sample_rows(sample, unquoted);
    std::size_t numeric = 0;
    std::size_t split = 0;
    for (const SampleRow& row : rows) {
      numeric += numeric_edge(row) ? 1 : 0;
      split += row.fields.size() >= 2 ? 1 : 0;
    }
    if (separator == kWhitespace && best_score.second * 2 >= rows.size() && !spaces_split_evenly)
      split = 0;
    const std::pair score{numeric * 2 >= rows.size() ? numeric : 0, split};
    if (score > best_score) {
      best_score = score;
      best = tried;
    }
  }
  return best;
}

bool mostly_words(SampleRows rows, std::size_t first, std::size_t second) {
  std::size_t wordy_rows = 0;
  std::size_t words = 0;
  for (const SampleRow& row : rows) {
    const int count = (is_word(row[first]) ? 1 : 0) + (is_word(row[second]) ? 1 : 0);
    wordy_rows += count > 0 ? 1 : 0;
    words += count;
  }
  return words >= 2 && wordy_rows * 2 > rows.size();
}

bool numbers_the_rows(SampleRows rows, std::size_t column) {
  std::uint64_t next = parse_whole_number(rows[0][column]) == 1U ? 1 : 0;
  return std::ranges::all_of(
      rows, [&](const SampleRow& row) { return parse_whole_number(row[column]) == next++; });
}

DecimalMark settle_decimal(DecimalMark mark, SampleRows rows, std::size_t column) {
  for (const SampleRow& row : rows) {
    if (mark == DecimalMark::automatic) mark = decimal_evidence(row[column]);
  }
  return mark;
}

}  // namespace pagerank::detail
