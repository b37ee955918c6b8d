#include "formats/src/documents/dot_tokens.hpp"

namespace pagerank::detail {
namespace {

bool is_in_name(char letter) {
  const auto code = static_cast<unsigned char>(letter);
  return code >= 0x80 || std::isalnum(code) != 0 || letter == '_' || letter == '.';
}

}  // namespace

char DotTokens::skip_comments() {
  for (char letter = 0; (letter = letters_.skip_spaces()) == '#' || letter == '/';) {
    const std::string_view start = letters_.ahead(2).substr(0, 2);
    const bool is_block = start == "/*";
    if (letter == '/' && !is_block && start != "//") break;
    letters_.take();
    if (is_block) letters_.take();
    for (char before = 0; !letters_.ended(); before = letter) {
      letter = letters_.take();
      if (is_block ? before == '*' && letter == '/' : letter == '\n' || letter == '\r') break;
    }
  }
  return letters_.peek();
}

/// A backslash hides a quote or a line ending, and is a letter otherwise.
void DotTokens::take_quoted() {
  letters_.take();
  for (;;) {
    letters_.take_until(text_, [](char c) { return c == '"' || c == '\\'; });
    if (letters_.ended()) fail<LineError>("a quote is never closed");
    if (letters_.take() == '"') return;
    const char next = letters_.take();
    if (next == '\r' && letters_.peek() == '\n') letters_.take();
    if (next == '\r' || next == '\n') continue;
    if (next != '"') text_ += '\\';
    text_ += next;
  }
}

void DotTokens::take_html() {
  letters_.take();
  for (std::size_t depth = 1;;) {
    letters_.take_until(text_, [](char c) { return c == '<' || c == '>'; });
    if (letters_.ended()) fail<LineError>("a < is never closed");
    const char mark = letters_.take();
    check_nesting(mark == '<' ? ++depth : --depth);
    if (depth == 0) return;
    text_ += mark;
  }
}

void DotTokens::advance() {
  const char letter = skip_comments();
  text_.clear();
  kind_ = letters_.ended() ? kEnd : kName;
  is_bare_ = letter != '"' && letter != '<';
  if (kind_ == kEnd) return;
  if (letter == '<') return take_html();
  if (letter == '"') {
    for (take_quoted(); skip_comments() == '+'; take_quoted()) {
      letters_.take();
      if (skip_comments() != '"') fail<LineError>("a + joins two texts in quotes");
    }
    return;
  }
  text_ += letters_.take();
  if (letter == '-' && (letters_.peek() == '>' || letters_.peek() == '-')) {
    text_ += letters_.take();
    kind_ = kArrow;
  } else if (is_in_name(letter) ||
             (letter == '-' && std::isdigit(static_cast<unsigned char>(letters_.peek())) != 0) ||
             text_ + letters_.peek() == "-.") {
    letters_.take_until(text_, [](char c) { return !is_in_name(c); });
    if (text_.find("\xC2\xA0") != std::string::npos)
      fail<LineError>("a no-break space stands outside quotes; replace it by a space");
  } else if (std::string_view("{}[];,=:").find(letter) != std::string_view::npos) {
    kind_ = letter;
  } else {
    fail<LineError>("in DOT, a name with {} needs quotes", excerpt(text_));
  }
}

bool DotTokens::accept(char kind) {
  if (kind_ != kind) return false;
  advance();
  return true;
}

bool DotTokens::accept_keyword(std::string_view keyword) {
  return is_bare_ && text_.size() == keyword.size() && lower_case(text_) == keyword &&
         accept(kName);
}

void DotTokens::refuse(std::string_view wanted) const {
  if (kind_ == kEnd) fail<LineError>("expected {}, but the file is cut off", wanted);
  fail<LineError>("expected {}, not {}", wanted, excerpt(text_));
}

void DotTokens::expect(char kind) {
  if (!accept(kind)) refuse(excerpt({&kind, 1}));
}

std::string DotTokens::take_name() {
  if (kind_ != kName) refuse("a name");
  std::string name = std::move(text_);
  advance();
  return name;
}

}  // namespace pagerank::detail
