#include "formats/src/text/sample.hpp"

#include <algorithm>

#include "base/src/text.hpp"
#include "formats/src/text/weights.hpp"

namespace pagerank::detail {
namespace {

/// In "a b 0,5" and "a b {'x': 1, 'y': 2}" the commas belong to the third field.
bool commas_are_in_values(std::span<const SampleRow> rows) {
  return !rows.empty() && std::ranges::all_of(rows, [](const SampleRow& row) {
    const auto has_comma = [&](std::size_t i) {
      return row[i].find(',') != std::string_view::npos;
    };
    return row.fields.size() == 3 && !has_comma(0) && !has_comma(1) &&
           (row[2].starts_with('{') || !has_comma(2) || looks_numeric(row[2]));
  });
}

}  // namespace

bool is_word(std::string_view field) { return !field.empty() && !looks_numeric(field); }

bool numeric_edge(const SampleRow& row) { return looks_numeric(row[0]) && looks_numeric(row[1]); }

std::optional<std::size_t> find_column(const SampleRow& header, std::string_view names) {
  std::optional<std::size_t> best;
  std::size_t best_place = std::string_view::npos;
  for (std::size_t column = 0; column < header.fields.size(); ++column) {
    // Neo4j adds a type or a group: "weight:float", ":START_ID(Person)".
    std::string name = lower_case(header[column].substr(0, header[column].find_first_of(":(", 1)));
    std::erase_if(name, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
    const std::size_t place = names.find(fmt::format(" {} ", name));
    if (place < best_place) {
      best = column;
      best_place = place;
    }
  }
  return best;
}

char choose_separator(TextInput& input, const ReadOptions& options) {
  std::string_view sample = input.lines(kSampleBytes);
  const std::string_view first = take_line(sample);
  char separator = options.separator;
  if (first.size() == 5 && first.starts_with("sep=")) {
    if (separator == 0) separator = first.back();
    Record hint;
    input.next(hint, kWhitespace);
  }
  return separator != 0 ? separator : detect_separator(input.lines(kSampleBytes));
}

std::vector<SampleRow> sample_rows(TextInput& input, char separator) {
  std::vector<SampleRow> rows = sample_rows(input.lines(kSampleBytes), separator);
  for (SampleRow& row : rows) row.line += input.line();
  return rows;
}

void skip_through(TextInput& input, const SampleRow& row, char separator) {
  Record record;
  while (input.line() < row.line && input.next(record, separator)) {
  }
}

std::vector<SampleRow> sample_rows(std::string_view sample, char separator) {
  std::vector<SampleRow> rows;
  Record record;
  std::uint64_t line = 0;
  while (!sample.empty() && rows.size() < kSampleRows && record.take(sample, separator)) {
    line += record.lines();
    if (!record.has_data()) continue;
    rows.push_back({{}, line});
    for (std::size_t i = 0; i < record.size(); ++i) rows.back().fields.emplace_back(record[i]);
  }
  return rows;
}

char detect_separator(std::string_view sample) {
  // The separator that yields most rows of numbers wins, else the one that splits most rows.
  // Spaces come last, because names hold them; commas late, because weights do.
  char best = kWhitespace;
  std::pair<std::size_t, std::size_t> best_score{0, 0};
  for (const char separator : {'\t', ';', ',', '|', kWhitespace}) {
    std::size_t numeric = 0;
    std::size_t split = 0;
    const auto rows = sample_rows(sample, separator);
    if (separator == ',' && commas_are_in_values(sample_rows(sample, kWhitespace))) continue;
    for (const SampleRow& row : rows) {
      numeric += numeric_edge(row) ? 1 : 0;
      split += row.fields.size() >= 2 ? 1 : 0;
    }
    if (separator == kWhitespace && best_score.second * 2 >= rows.size()) split = 0;
    const std::pair score{numeric * 2 >= rows.size() ? numeric : 0, split};
    if (score > best_score) {
      best_score = score;
      best = separator;
    }
  }
  return best;
}

bool mostly_words(std::span<const SampleRow> rows, std::size_t first, std::size_t second) {
  std::size_t wordy_rows = 0;
  std::size_t words = 0;
  for (const SampleRow& row : rows) {
    const int count = (is_word(row[first]) ? 1 : 0) + (is_word(row[second]) ? 1 : 0);
    wordy_rows += count > 0 ? 1 : 0;
    words += count;
  }
  return words >= 2 && wordy_rows * 2 > rows.size();
}

DecimalMark detect_decimal(std::span<const SampleRow> rows, std::size_t column) {
  for (const SampleRow& row : rows) {
    const DecimalMark mark = decimal_evidence(row[column]);
    if (mark != DecimalMark::automatic) return mark;
  }
  return DecimalMark::automatic;
}

}  // namespace pagerank::detail
