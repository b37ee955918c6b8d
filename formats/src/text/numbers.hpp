#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "pagerank/load.hpp"

namespace pagerank::detail {

/// Digits, or a whole number saved as a float ("3.0", "3e+01"), converted exactly.
std::optional<std::uint64_t> parse_whole_number(std::string_view text);

/// Whether the text is a number of any kind, as opposed to a word.
bool looks_numeric(std::string_view text);

/// Whether `mark` could be separating thousands: 1,234 or 12,345,678.9.
bool groups_thousands(std::string_view text, char mark);

/// The mark that this number proves its file to use, or `automatic` if it proves nothing.
DecimalMark decimal_evidence(std::string_view text);

/// A finite number that is not negative. Throws LineError, which calls the value `what`.
double parse_weight(std::string_view text, DecimalMark mark, const char* what = "weight");

}  // namespace pagerank::detail
