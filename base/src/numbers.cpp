#include <algorithm>
#include <string>

#include "base/src/text.hpp"

namespace pagerank::detail {
namespace {

bool all_digits(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char c) { return c >= '0' && c <= '9'; });
}

template <class T>
std::optional<T> parse_all(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  T value{};
  const auto [end, error] = read_number(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

}  // namespace

std::optional<double> parse_double(std::string_view text) { return parse_all<double>(text); }

std::optional<double> parse_marked(std::string_view text, char decimal) {
  const char thousands = decimal == '.' ? ',' : '.';
  std::string plain(text);
  if (groups_thousands(text, thousands)) {
    std::erase(plain, thousands);
  } else if (text.find(thousands) != std::string_view::npos) {
    return std::nullopt;
  }
  std::replace(plain.begin(), plain.end(), decimal, '.');
  return parse_all<double>(plain);
}

bool groups_thousands(std::string_view text, char mark) {
  std::size_t position = text.find(mark);
  if (position == 0 || position > 3 || text[0] == '0' || !all_digits(text.substr(0, position))) {
    return false;
  }
  for (; position < text.size() && text[position] == mark; position += 4) {
    if (position + 4 > text.size() || !all_digits(text.substr(position + 1, 3))) return false;
  }
  return position == text.size() || text[position] == (mark == ',' ? '.' : ',');
}

std::optional<std::uint64_t> parse_whole_number(std::string_view text) {
  if (const auto plain = parse_all<std::uint64_t>(text)) return plain;
  if (text.starts_with('+')) text.remove_prefix(1);
  const std::size_t e = std::min(text.find_first_of("eE"), text.size());
  const auto exponent = e == text.size() ? 0 : parse_all<std::int16_t>(text.substr(e + 1));
  const std::size_t point = std::min(text.find_first_of(".,"), e);
  std::string digits(text.substr(0, point));
  if (point < e) digits += text.substr(point + 1, e - point - 1);
  if (!exponent || point == 0 || !all_digits(digits) || groups_thousands(text, ',')) {
    return std::nullopt;
  }
  const std::int64_t whole_digits = static_cast<std::int64_t>(point) + *exponent;
  const auto written = static_cast<std::int64_t>(digits.size());
  // A spreadsheet writes a long id as 1.23457E+11, which has lost its last digits.
  const bool rounded = whole_digits > 11 && written > 3 && written < whole_digits;
  const auto kept = static_cast<std::size_t>(std::max<std::int64_t>(whole_digits, 0));
  if (rounded || kept > 40 || digits.find_first_not_of('0', kept) != std::string::npos) {
    return std::nullopt;
  }
  digits.resize(kept, '0');
  return digits.empty() ? 0 : parse_all<std::uint64_t>(digits);
}

bool looks_numeric(std::string_view text) {
  if (all_digits(text)) return !text.empty();
  return text.find_first_of("0123456789") != std::string_view::npos &&
         (parse_marked(text, '.') || parse_marked(text, ','));
}

}  // namespace pagerank::detail
