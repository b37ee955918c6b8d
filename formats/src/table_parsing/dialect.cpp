#include "formats/src/table_parsing/dialect.hpp"

#include <algorithm>

namespace pagerank::detail {

Marked judge_marked_line(const Record& record, const Dialect& dialect) {
  if (!dialect.marks_of_names || record.size() < 2 || record.size() > dialect.most_fields)
    return Marked::comment;
  const std::string_view line = trim(record.line());
  const std::string_view first = record[0];
  const bool glued = first.size() > 1 && first[1] != ' ' && first[1] != first[0];
  const bool fills_a_row = dialect.syntax.separator != kWhitespace && line[1] != ' ' &&
                           record.size() == std::min(dialect.most_fields, dialect.usual_fields);
  if (!glued && !fills_a_row) return Marked::comment;
  const auto is_hex = [](unsigned char c) { return std::isxdigit(c) != 0; };
  const bool percent_encoded =
      first.starts_with('%') && first.size() > 2 && is_hex(first[1]) && is_hex(first[2]);
  const bool opens_names = dialect.marks_of_names->find(line[0]) != std::string::npos;
  return percent_encoded || opens_names ? Marked::edge : Marked::unclear;
}

bool means_missing(std::string_view field) {
  return std::ranges::count(kMissingSpellings, field) != 0 || is_cell_error(field);
}

std::string doubt_of_missing(std::string_view id) {
  return fmt::format(
      "{} is taken as a name; if it is a missing value, give " OPTION("--skip-missing"),
      excerpt(id));
}

std::string Padding::warning() const {
  if (longest_padded.size() <= shortest) return {};
  return fmt::format(
      "ids such as {} have leading zeros, and are one node with the same number without "
      "them; " OPTION("--ids=names") " keeps them apart",
      excerpt(longest_padded));
}

}  // namespace pagerank::detail
