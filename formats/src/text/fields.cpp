#include "formats/src/text/fields.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace pagerank::detail {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

/// Returns the length of the text before either letter. It looks at eight letters at a time.
std::size_t length_before(std::string_view text, char one, char other) {
  constexpr std::uint64_t kEachByte = 0x0101010101010101;
  const auto matches = [](std::uint64_t word, char letter) {
    word ^= static_cast<unsigned char>(letter) * kEachByte;
    return (word - kEachByte) & ~word & 0x80 * kEachByte;
  };
  std::size_t length = 0;
  for (std::uint64_t word = 0; length + sizeof word <= text.size(); length += sizeof word) {
    std::memcpy(&word, &text[length], sizeof word);
    const std::uint64_t found = matches(word, one) | matches(word, other);
    if (found != 0) return length + std::countr_zero(found) / 8;
  }
  while (length < text.size() && text[length] != one && text[length] != other) ++length;
  return length;
}

/// Tells whether the line is a comment. A spreadsheet's error value in the first cell opens none,
/// or its row would be dropped unseen. To spare names such as "# of visits" too, a comment in a
/// sheet must have one cell, or its mark must have a cell alone.
bool is_comment(std::string_view line, const Syntax& syntax) {
  if (line.empty() || std::ranges::count(syntax.comment_marks, line[0]) == 0) return false;
  const std::string_view first = line.substr(0, line.find_first_of(",;|\t "));
  const std::size_t comma = syntax.is_sheet && syntax.comment_marks == "#%" ? line.find(',') : 1;
  return !is_cell_error(first) && first != kUncomputed &&
         (comma == 1 || comma == std::string_view::npos);
}

/// Returns the length of the text before the next separator.
std::size_t field_length(std::string_view text, const Syntax& syntax) {
  if (syntax.separator == kWhitespace) return length_before(text, ' ', '\t');
  const bool is_long = syntax.separator == kSeveralLetters;
  return std::min(is_long ? text.find(syntax.long_separator) : text.find(syntax.separator),
                  text.size());
}

/// Removes a field of that length, and the separator behind it.
void pass_field(std::string_view& text, std::size_t length, const Syntax& syntax) {
  const std::size_t gap = std::max<std::size_t>(syntax.long_separator.size(), 1);
  text.remove_prefix(std::min(length + gap, text.size()));
}

bool opens_bracket(char c) { return c == '(' || c == '[' || c == '{'; }

/// Returns the length of the text before the next separator outside brackets, as in "(0, 1)". It
/// returns 0 if the brackets do not close.
std::size_t bracketed_length(std::string_view text, char separator) {
  std::size_t depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (depth == 0 && (c == separator || (separator == kWhitespace && c == '\t'))) return i;
    if (opens_bracket(c)) ++depth;
    if (depth != 0 && (c == ')' || c == ']' || c == '}')) --depth;
  }
  return depth == 0 ? text.size() : 0;
}

/// Tells whether the quote that opens `text` would make a malformed field, or swallow other rows.
/// The first line of `text` is `line_size` long.
bool is_stray_quote(std::string_view text, std::size_t line_size) {
  std::size_t close = text.find('"', 1);
  while (close != std::string_view::npos && text.substr(close + 1).starts_with('"'))
    close = text.find('"', close + 2);
  if (close >= line_size) return text.substr(0, close).find('\t') != std::string_view::npos;
  const std::string_view behind = text.substr(close + 1, line_size - close - 1);
  return !trim(behind.substr(0, behind.find('\t'))).empty();
}

}  // namespace

bool is_cell_error(std::string_view field) {
  return field.starts_with('#') &&
         is_among(
             field,
             " #DIV/0! #N/A #NAME? #NULL! #NUM! #REF! #VALUE! #SPILL! #CALC! #FIELD! #BLOCKED! "
             "#BUSY! #CONNECT! #UNKNOWN! #PYTHON! #GETTING_DATA #ERROR! ");
}

std::string_view computed(std::string_view field) {
  if (field != kUncomputed) return field;
  fail<LineError>(
      "a cell has a formula whose value was never worked out; open the workbook in a "
      "spreadsheet program, recalculate it and save it");
}

std::string_view trim(std::string_view text) {
  const auto plain = [](char c) { return c > ' ' && c < '\x7F'; };
  for (std::size_t before = 0; before != text.size();) {
    if (plain(text.front()) && plain(text.back())) break;
    before = text.size();
    for (const std::string_view padding :
         {" ", "\t", "\x1A", "\xC2\xA0", "\xEF\xBB\xBF", "\xE2\x80\x8B", "\xE3\x80\x80"}) {
      while (text.starts_with(padding)) text.remove_prefix(padding.size());
      while (text.ends_with(padding)) text.remove_suffix(padding.size());
    }
    if (text.empty()) break;
  }
  return text;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, length_before(text, '\n', '\r'));
  text.remove_prefix(line.size());
  if (!text.empty()) text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
  return line;
}

std::string_view take_word(std::string_view& line) {
  const auto* begin = std::ranges::find_if_not(line, is_blank);
  const auto* end = std::find_if(begin, line.end(), is_blank);
  line = {end, line.end()};
  return {begin, end};
}

std::string_view take_before(std::string_view& text, std::string_view gaps) {
  const std::string_view taken = text.substr(0, text.find_first_of(gaps));
  text.remove_prefix(std::min(text.find_first_not_of(gaps, taken.size()), text.size()));
  return taken;
}

bool Record::take(std::string_view& text, const Syntax& syntax) {
  const char separator = syntax.separator;
  std::string_view after = text;
  std::string_view rest = line_ = take_line(after);
  fields_.clear();
  if (!unquoted_.empty()) unquoted_.clear();
  lines_ = 1;
  quoted_ = 0;
  has_stray_quote_ = false;
  comment_ = is_comment(trim(line_), syntax);
  bool brackets_close = separator != '\t' && separator != kSeveralLetters && !comment_;
  is_sheet_ = syntax.is_sheet;
  while (!rest.empty()) {
    if (fields_.size() == syntax.field_limit) {
      fail<LineError>(
          "a line has over {} fields, which is past the limit under this " OPTION("--memory"),
          syntax.field_limit);
    }
    while (!rest.empty() && is_blank(rest[0]) && (separator != '\t' || rest[0] == ' ')) {
      rest.remove_prefix(1);
    }
    if (rest.starts_with('"') && !comment_ && syntax.quotes != Quotes::none) {
      const bool stray = syntax.quotes == Quotes::wary && fields_.size() < 2 &&
                         is_stray_quote({rest.data(), text.data() + text.size()}, rest.size());
      has_stray_quote_ = has_stray_quote_ || stray;
      if (!stray && !take_quoted(rest, after, syntax)) return false;
      if (!stray) continue;
    }
    std::size_t length = 0;
    if (brackets_close && !rest.empty() && opens_bracket(rest[0])) {
      // NetworkX ends a line with the edge's attributes, whose texts may hold any bracket.
      const bool attributes = fields_.size() == 2 && rest[0] == '{' && trim(rest).ends_with('}');
      length = attributes ? rest.size() : bracketed_length(rest, separator);
      brackets_close = length != 0;
    }
    if (length == 0) length = field_length(rest, syntax);
    fields_.push_back(trim(rest.substr(0, length)));
    pass_field(rest, length, syntax);
  }
  cells_ = fields_.size() + (line_.ends_with(separator) ? 1 : 0);
  while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
  if (separator == kWhitespace) cells_ = fields_.size();
  text = after;
  return true;
}

/// `rest` is what is left of the current line, and `text` what follows that line.
bool Record::take_quoted(std::string_view& rest, std::string_view& text, const Syntax& syntax) {
  std::string* copy = nullptr;  // Only a field that is not one run of the text needs a copy.
  const auto keep = [&](std::string_view part) -> std::string& {
    if (copy == nullptr) copy = &unquoted_.emplace_back();
    return *copy += part;
  };
  rest.remove_prefix(1);
  std::string_view part;
  for (;;) {
    const std::size_t quote = rest.find('"');
    part = rest.substr(0, quote);
    if (quote == std::string_view::npos) {
      if (text.empty()) return false;
      keep({part.data(), text.data()});  // The line's ending is a part of the field.
      rest = take_line(text);
      ++lines_;
      continue;
    }
    rest.remove_prefix(quote + 1);
    if (!rest.starts_with('"')) break;
    keep(part) += '"';
    rest.remove_prefix(1);
  }
  const std::string_view behind = rest.substr(0, field_length(rest, syntax));
  if (!trim(behind).empty()) {
    // These are two stray quotes, which would swallow the rows between them.
    if (lines_ > 1) return false;
    keep(part) += behind;
  } else if (copy != nullptr) {
    keep(part);
  }
  pass_field(rest, behind.size(), syntax);
  if (fields_.size() < 64) quoted_ |= std::uint64_t{1} << fields_.size();
  fields_.push_back(copy != nullptr ? std::string_view(*copy) : part);
  return true;
}

}  // namespace pagerank::detail
