// Cuts text into records and fields.
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "base/src/fail.hpp"
#include "base/src/text.hpp"
#include "pagerank/load.hpp"

namespace pagerank::detail {

/// Removes surrounding spaces, tabs, no-break spaces and stray byte-order marks.
std::string_view trim(std::string_view text);

/// Removes one line and its LF, CRLF or CR from the front of `text`.
std::string_view take_line(std::string_view& text);

/// Removes a word, and the blanks before it, from the front of `line`.
std::string_view take_word(std::string_view& line);

/// Removes the letters before the first of the `gaps` from the front of `text`, and returns them.
/// The run of gaps behind them is removed too.
std::string_view take_before(std::string_view& text, std::string_view gaps);

/// As a separator, this stands for any run of spaces and tabs.
constexpr char kWhitespace = ' ';
/// As a separator, this stands for Syntax::long_separator. It is a byte that UTF-8 never has.
constexpr char kSeveralLetters = '\xFF';

enum class Quotes : std::uint8_t {
  csv,
  /// Quotes work as in CSV, except that one in the first two fields is a letter if its field would
  /// be malformed, or would swallow other rows.
  wary,
  none,
};

struct Syntax {
  char separator = kWhitespace;
  Quotes quotes = Quotes::csv;
  std::string_view comment_marks = "#%";
  /// The long separator parts the fields if `separator` is kSeveralLetters.
  std::string_view long_separator{};
  /// In a workbook's sheet, an unquoted cell that looks like a number or an error really is one.
  bool is_sheet = false;
  /// A record takes memory for each field, so a memory cap limits them.
  std::size_t field_limit = SIZE_MAX;
};

/// Tells whether the field is one of a spreadsheet's error values, such as #N/A.
bool is_cell_error(std::string_view field);

/// In a sheet, this text stands for the value of a formula that no program has worked out.
constexpr std::string_view kUncomputed = "#FORMULA!";
/// Returns the field, or throws LineError if it is kUncomputed.
std::string_view computed(std::string_view field);

class Record {
 public:
  /// Removes one record from the front of `text`. Quoted fields may span lines: returns false, and
  /// removes nothing, if a quote is still open where `text` ends. Unless tabs separate, a field
  /// that opens with a bracket runs at least until that closes.
  bool take(std::string_view& text, const Syntax& syntax = {});

  /// Returns an empty text beyond the last field.
  std::string_view operator[](std::size_t index) const {
    return index < fields_.size() ? fields_[index] : std::string_view();
  }
  /// Empty fields at the end do not count, so a blank line or a row of empty cells has none.
  [[nodiscard]] std::size_t size() const { return fields_.size(); }
  /// Counts the fields together with the empty ones at the end.
  [[nodiscard]] std::size_t cells() const { return cells_; }
  /// Tells whether the record is a comment. A comment is split into fields all the same, without
  /// regard to quotes.
  [[nodiscard]] bool comment() const { return comment_; }
  [[nodiscard]] bool has_data() const { return !comment_ && !fields_.empty(); }
  [[nodiscard]] bool quoted(std::size_t index) const {
    return index < 64 && (quoted_ >> index & 1) != 0;
  }
  /// A sheet's number is written with a point, whatever its texts use.
  [[nodiscard]] DecimalMark mark_of(std::size_t index, DecimalMark of_texts) const {
    const bool is_number =
        is_sheet_ && !quoted(index) && (*this)[index].find(',') == std::string_view::npos;
    return is_number ? DecimalMark::point : of_texts;
  }
  /// Tells whether Quotes::wary took a quote for a letter.
  [[nodiscard]] bool has_stray_quote() const { return has_stray_quote_; }
  /// Returns the first line of the record.
  [[nodiscard]] std::string_view line() const { return line_; }
  [[nodiscard]] std::size_t lines() const { return lines_; }

 private:
  bool take_quoted(std::string_view& rest, std::string_view& text, const Syntax& syntax);

  std::vector<std::string_view> fields_;
  std::deque<std::string> unquoted_;
  std::string_view line_;
  std::size_t lines_ = 0;
  std::size_t cells_ = 0;
  std::uint64_t quoted_ = 0;
  bool is_sheet_ = false;
  bool comment_ = false;
  bool has_stray_quote_ = false;
};

}  // namespace pagerank::detail
