#include "formats/src/text/weights.hpp"

#include <cmath>

#include "base/src/fail.hpp"
#include "formats/src/text/fields.hpp"

namespace pagerank::detail {

DecimalMark decimal_evidence(std::string_view text) {
  const bool by_point = parse_marked(text, '.').has_value();
  const bool by_comma = parse_marked(text, ',').has_value();
  if (by_point == by_comma) return DecimalMark::automatic;
  return by_point ? DecimalMark::point : DecimalMark::comma;
}

std::string_view bare_number(std::string_view text) {
  if (text.starts_with("np.") && text.ends_with(')')) {
    text.remove_prefix(text.find('(') + 1);
    text.remove_suffix(1);
  }
  return text;
}

std::optional<double> parse_value(std::string_view text, DecimalMark mark, const char* what) {
  text = computed(text);
  auto value = mark == DecimalMark::comma ? std::nullopt : parse_double(text);
  if (!value) {
    if (mark == DecimalMark::automatic) mark = decimal_evidence(text);
    if (mark != DecimalMark::automatic) {
      value = parse_marked(text, mark == DecimalMark::point ? '.' : ',');
    }
    if (!value && looks_numeric(text)) {
      fail<LineError>("the decimal mark of the {} {} is unclear; give " OPTION(
                          "--decimal=point") " or " OPTION("--decimal=comma"),
                      what, excerpt(text));
    }
  }
  return value;
}

double parse_weight(std::string_view text, DecimalMark mark, const char* what) {
  if (text.empty()) fail<LineError>("the {} is missing", what);
  text = bare_number(text);
  const auto value = parse_value(text, mark, what);
  if (!value || !std::isfinite(*value)) {
    fail<LineError>("the {} {} is not a finite number", what, excerpt(text));
  }
  if (*value < 0) fail<LineError>("the {} {} is negative", what, excerpt(text));
  return std::abs(*value);
}

std::optional<std::string_view> weight_among(std::string_view attributes) {
  const auto unquoted = [](std::string_view text) {
    text = trim(text);
    const bool quoted = text.size() > 1 && (text[0] == '\'' || text[0] == '"');
    return quoted ? text.substr(1, text.size() - 2) : text;
  };
  std::string_view key;
  std::size_t start = 1;
  int depth = 0;
  char quote = 0;
  for (std::size_t i = 0; i < attributes.size(); ++i) {
    const char c = attributes[i];
    if (quote != 0) {
      i += c == '\\' ? 1 : 0;
      if (c == quote) quote = 0;
      continue;
    }
    if (depth == 1 && (c == ':' || c == ',' || c == '}')) {
      const std::string_view part = unquoted(attributes.substr(start, i - start));
      if (key == "weight") return part;
      key = c == ':' ? part : "";
      start = i + 1;
    }
    if (c == '\'' || c == '"') quote = c;
    if (c == '{' || c == '[' || c == '(') ++depth;
    if (c == '}' || c == ']' || c == ')') --depth;
  }
  return std::nullopt;
}

}  // namespace pagerank::detail
