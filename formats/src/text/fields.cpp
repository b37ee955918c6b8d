#include "formats/src/text/fields.hpp"

#include <algorithm>
#include <array>

#include "base/src/text.hpp"

namespace pagerank::detail {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

/// A spreadsheet's error value in the first cell would otherwise drop its row unseen.
bool is_comment(std::string_view line) {
  if (!line.starts_with('#')) return line.starts_with('%');
  constexpr std::array kCellErrors{"#DIV/0!", "#N/A",  "#NAME?", "#NULL!",
                                   "#NUM!",   "#REF!", "#VALUE!"};
  return std::ranges::none_of(kCellErrors,
                              [&](const char* error) { return line.starts_with(error); });
}

/// Length of the text before the next separator.
std::size_t field_length(std::string_view text, char separator) {
  if (separator != kWhitespace) return std::min(text.find(separator), text.size());
  return std::find_if(text.begin(), text.end(), is_blank) - text.begin();
}

}  // namespace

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
  const auto* end =
      std::find_if(text.begin(), text.end(), [](char c) { return c == '\n' || c == '\r'; });
  const std::string_view line = text.substr(0, end - text.begin());
  text.remove_prefix(line.size());
  if (!text.empty()) text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
  return line;
}

bool Record::take(std::string_view& text, char separator) {
  std::string_view after = text;
  std::string_view rest = line_ = take_line(after);
  fields_.clear();
  if (!unquoted_.empty()) unquoted_.clear();
  lines_ = 1;
  comment_ = is_comment(trim(line_));
  while (!rest.empty()) {
    while (!rest.empty() && is_blank(rest[0]) && (separator != '\t' || rest[0] == ' ')) {
      rest.remove_prefix(1);
    }
    const bool quoted = !comment_ && rest.starts_with('"');
    if (quoted && !take_quoted(rest, after)) return false;
    // NetworkX ends a line with the edge's attributes: {'weight': 2, 'colour': 'red'}.
    const bool attributes = separator == kWhitespace && rest.starts_with('{') &&
                            rest.ends_with('}') && fields_.size() == 2;
    const std::string_view plain =
        attributes ? rest : rest.substr(0, field_length(rest, separator));
    if (quoted && !trim(plain).empty()) {
      if (lines_ > 1) return false;  // Two stray quotes, which would swallow the rows between.
      unquoted_.back() += plain;
    }
    fields_.push_back(quoted ? std::string_view(unquoted_.back()) : trim(plain));
    rest.remove_prefix(std::min(plain.size() + 1, rest.size()));
  }
  while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
  text = after;
  return true;
}

/// `rest` is what is left of the current line, and `text` what follows that line.
bool Record::take_quoted(std::string_view& rest, std::string_view& text) {
  std::string& field = unquoted_.emplace_back();
  rest.remove_prefix(1);
  for (;;) {
    const std::size_t quote = rest.find('"');
    field += rest.substr(0, quote);
    if (quote == std::string_view::npos) {
      if (text.empty()) return false;
      field += '\n';
      rest = take_line(text);
      ++lines_;
      continue;
    }
    rest.remove_prefix(quote + 1);
    if (!rest.starts_with('"')) return true;
    field += '"';
    rest.remove_prefix(1);
  }
}

}  // namespace pagerank::detail
