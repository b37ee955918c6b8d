// Reads text letter by letter, for formats in which lines mean nothing.
#pragma once

#include "formats/src/text/text_input.hpp"

namespace pagerank::detail {

/// At most this many elements, lists or objects may stand inside each other.
constexpr std::size_t kDeepestNesting = 200;

/// Throws LineError if the depth is past kDeepestNesting.
void check_nesting(std::size_t depth);
[[noreturn]] void refuse_long_token();

class Letters {
 public:
  explicit Letters(TextInput& input) : input_(input) { input.consume(0, 1); }

  /// Returns the next letter without taking it, or 0 at the end.
  char peek() { return !rest_.empty() || refill() ? rest_[0] : '\0'; }
  [[nodiscard]] bool ended() { return rest_.empty() && !refill(); }
  char take() {
    const char letter = peek();
    if (rest_.empty()) return letter;
    rest_.remove_prefix(1);
    if (letter == '\n') input_.consume(0, 1);
    return letter;
  }
  /// Shows at least so many of the next letters, unless the text ends. They stay to be taken.
  std::string_view ahead(std::size_t count);
  /// Takes any spaces, and returns the letter behind them without taking it.
  char skip_spaces() {
    while (is_space(peek())) take();
    return peek();
  }

  /// Appends letters to `token` until `stops` is true of the next, or the text ends.
  template <class Stops>
  void take_until(std::string& token, Stops stops) {
    while (!ended()) {
      const std::string_view part(rest_.begin(), std::ranges::find_if(rest_, stops));
      if (token.size() + part.size() > input_.longest_line())
        input_.refuse_length(input_.line(), "a word or a text");
      token += part;
      input_.consume(0, std::ranges::count(part, '\n'));
      rest_.remove_prefix(part.size());
      if (!rest_.empty()) return;
    }
  }

  static bool is_space(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }

 private:
  bool refill() { return !(rest_ = input_.take_bytes(64 * kKiB)).empty(); }

  TextInput& input_;
  std::string_view rest_;
  std::string joined_;  // ahead() joins two parts of the input here.
};

/// Appends a Unicode letter as UTF-8, or U+FFFD for a number that is none.
void append_letter(std::string& text, std::uint64_t code);

/// Replaces &amp;, &#233; and the like, as GML and Pajek files write them.
std::string without_entities(std::string_view text);

}  // namespace pagerank::detail
