#pragma once

#include <string_view>

#include "pagerank/load.hpp"

namespace pagerank::detail {

/// Returns the mark that this number proves its file to use, or `automatic` if it proves nothing.
DecimalMark decimal_evidence(std::string_view text);

/// Removes what NumPy 2 prints round a number, as in np.float64(0.5).
std::string_view bare_number(std::string_view text);

/// Reads any number, also one that is negative or not finite, and returns nothing for other text.
/// It throws LineError if the decimal mark is unclear.
std::optional<double> parse_value(std::string_view text, DecimalMark mark, const char* what);

/// Reads a finite number that is not negative. Otherwise it throws a LineError that calls the value
/// `what`.
double parse_weight(std::string_view text, DecimalMark mark, const char* what = "weight");

/// Finds the weight among attributes as NetworkX writes them: {'colour': 'red', 'weight': 2}.
std::optional<std::string_view> weight_among(std::string_view attributes);

}  // namespace pagerank::detail
