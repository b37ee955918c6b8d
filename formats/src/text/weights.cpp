#include "formats/src/text/weights.hpp"

#include <cmath>

#include "base/src/fail.hpp"
#include "base/src/text.hpp"

namespace pagerank::detail {

DecimalMark decimal_evidence(std::string_view text) {
  const bool by_point = parse_marked(text, '.').has_value();
  const bool by_comma = parse_marked(text, ',').has_value();
  if (by_point == by_comma) return DecimalMark::automatic;
  return by_point ? DecimalMark::point : DecimalMark::comma;
}

double parse_weight(std::string_view text, DecimalMark mark, const char* what) {
  if (text.empty()) fail<LineError>("the {} is missing", what);
  auto value = mark == DecimalMark::comma ? std::nullopt : parse_double(text);
  if (!value) {
    if (mark == DecimalMark::automatic) mark = decimal_evidence(text);
    if (mark != DecimalMark::automatic) {
      value = parse_marked(text, mark == DecimalMark::point ? '.' : ',');
    }
    if (!value && looks_numeric(text)) {
      fail<LineError>(
          "the decimal mark of the {} {} is unclear; give --decimal=point or "
          "--decimal=comma",
          what, excerpt(text));
    }
  }
  if (!value || !std::isfinite(*value)) {
    fail<LineError>("the {} {} is not a finite number", what, excerpt(text));
  }
  if (*value < 0) fail<LineError>("the {} {} is negative", what, excerpt(text));
  return std::abs(*value);
}

}  // namespace pagerank::detail
