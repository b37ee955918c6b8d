#include "formats/src/documents/json.hpp"

#include <array>
#include <charconv>

namespace pagerank::detail {

void JsonReader::expect(char letter) {
  const char found = peek();
  if (letters_.ended()) fail<LineError>("the JSON is cut off");
  if (found != letter)
    fail<LineError>("the JSON has {} where '{}' belongs", excerpt({&found, 1}), letter);
  letters_.take();
}

void JsonReader::expect_end() {
  peek();
  if (!letters_.ended()) fail<LineError>("more follows the JSON object; keep one graph in a file");
}

std::uint64_t JsonReader::take_code_unit() {
  std::array<char, 4> digits{};
  for (char& digit : digits) digit = letters_.take();
  std::uint64_t unit = 0;
  if (std::from_chars(digits.data(), digits.data() + 4, unit, 16).ptr != digits.data() + 4)
    fail<LineError>("\\u needs four hexadecimal digits");
  return unit;
}

void JsonReader::append_string(std::string& text) {
  constexpr std::string_view kEscapes = "\"\\/bfnrt";
  constexpr std::string_view kMeanings = "\"\\/\b\f\n\r\t";
  expect('"');
  // `high` holds the first of two UTF-16 units that make one letter, or else 0.
  for (std::uint64_t high = 0;;) {
    if (high != 0 && letters_.peek() != '\\') append_letter(text, std::exchange(high, 0));
    letters_.take_until(text, [](char c) { return c == '"' || c == '\\'; });
    if (letters_.peek() != '\\') return expect('"');
    letters_.take();
    const char escape = letters_.take();
    if (escape != 'u' && kEscapes.find(escape) == std::string_view::npos)
      fail<LineError>("the JSON has an unknown escape behind a backslash");
    const std::uint64_t unit = escape == 'u' ? take_code_unit() : kMeanings[kEscapes.find(escape)];
    if (high != 0 && unit >> 10 == 0xDC00 >> 10) {
      append_letter(text, 0x10000 + (std::exchange(high, 0) % 1024 << 10) + unit % 1024);
      continue;
    }
    if (high != 0) append_letter(text, high);
    high = unit >> 10 == 0xD800 >> 10 ? unit : 0;
    if (high == 0) append_letter(text, unit);
  }
}

void JsonReader::append_text(std::string& text) {
  if (peek() == '"') return append_string(text);
  if (peek() == '[') {
    text += '(';
    for_each_item([&, before = ""]() mutable { append_text(text += std::exchange(before, ", ")); });
    text += ')';
    return;
  }
  const std::size_t start = text.size();
  letters_.take_until(text, [](char c) {
    return Letters::is_space(c) || c == ',' || c == ']' || c == '}' || c == '{' || c == '"' ||
           c == ':';
  });
  if (letters_.ended()) fail<LineError>("the JSON is cut off");
  if (text.size() == start) fail<LineError>("expected a text or a number in the JSON");
  if (std::string_view(text).substr(start) == "null") text.resize(start);
}

void JsonReader::read_id(std::string& text) {
  text.clear();
  const std::size_t sign = peek() == '-' ? 1 : 0;
  const bool is_number = sign != 0 || (peek() >= '0' && peek() <= '9');
  append_text(text);
  if (!is_number || text.find_first_of(".eE") == std::string::npos) return;
  if (const auto whole = parse_whole_number(std::string_view(text).substr(sign)))
    text.replace(sign, std::string::npos, std::to_string(*whole));
}

void JsonReader::skip_value() {
  if (peek() == '{') return for_each_member([this](std::string_view) { skip_value(); });
  if (peek() == '[') return for_each_item([this] { skip_value(); });
  skipped_.clear();
  append_text(skipped_);
}

}  // namespace pagerank::detail
