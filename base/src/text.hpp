// These small functions escape text, change its case and read numbers from it.
#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include "base/src/system/system.hpp"

namespace pagerank::detail {

bool is_utf8(std::string_view text);

/// Writes control codes, direction overrides and bytes that are not UTF-8 as \xNN.
std::string printable(std::string_view text);

/// Returns the start of a user's text, quoted for a message.
std::string excerpt(std::string_view text);

/// Puts the text in double quotes, and doubles those inside it.
std::string in_quotes(std::string_view text);

std::string lower_case(std::string_view text);

/// Tells whether the word stands in a list like " a b c ".
bool is_among(std::string_view word, std::string_view list);

/// Returns a count with its noun, as in "1 node" or "2 nodes".
std::string counted(std::uint64_t count, std::string_view noun);

/// Returns the extension in lower case, with its dot.
std::string extension_of(const std::string& path);

/// Converts digits exactly, and also a whole number that was saved as a float ("3.0", "3e+01").
std::optional<std::uint64_t> parse_whole_number(std::string_view text);

/// Tells whether the text is a number of any kind, as opposed to a word.
bool looks_numeric(std::string_view text);

/// Tells whether `mark` could be separating thousands: 1,234 or 12,345,678.9.
bool groups_thousands(std::string_view text, char mark);

/// Works like std::from_chars, on every system.
template <class T>
std::from_chars_result read_number(const char* first, const char* last, T& value) {
  if constexpr (std::is_same_v<T, double>) {
    return os::read_double(first, last, value);
  } else {
    return std::from_chars(first, last, value);
  }
}

/// The number may have a decimal point, and no other mark.
std::optional<double> parse_double(std::string_view text);
/// `decimal` is '.' or ',', and the other of the two may stand between thousands.
std::optional<double> parse_marked(std::string_view text, char decimal);

}  // namespace pagerank::detail
