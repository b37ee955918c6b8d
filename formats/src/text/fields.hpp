// Cuts text into records and fields.
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "base/src/fail.hpp"
#include "base/src/text.hpp"

namespace pagerank::detail {

/// Without surrounding spaces, tabs, no-break spaces and stray byte-order marks.
std::string_view trim(std::string_view text);

/// Removes one line and its LF, CRLF or CR from the front of `text`.
std::string_view take_line(std::string_view& text);

/// As a separator: any run of spaces and tabs.
constexpr char kWhitespace = ' ';

class Record {
 public:
  /// Removes one record from the front of `text`. Quoted fields may span lines: returns false, and
  /// removes nothing, if a quote is still open where `text` ends.
  bool take(std::string_view& text, char separator);

  /// Empty beyond the last field.
  std::string_view operator[](std::size_t index) const {
    return index < fields_.size() ? fields_[index] : std::string_view();
  }
  /// Empty fields at the end do not count, so a blank line or a row of empty cells has none.
  [[nodiscard]] std::size_t size() const { return fields_.size(); }
  /// Starts with # or %. It is split into fields all the same, without regard to quotes.
  [[nodiscard]] bool comment() const { return comment_; }
  [[nodiscard]] bool has_data() const { return !comment_ && !fields_.empty(); }
  /// The first line of the record.
  [[nodiscard]] std::string_view line() const { return line_; }
  [[nodiscard]] std::size_t lines() const { return lines_; }

 private:
  bool take_quoted(std::string_view& rest, std::string_view& text);

  std::vector<std::string_view> fields_;
  std::deque<std::string> unquoted_;
  std::string_view line_;
  std::size_t lines_ = 0;
  bool comment_ = false;
};

}  // namespace pagerank::detail
