// DotTokens cuts Graphviz's DOT into names and marks.
#pragma once

#include "formats/src/text/letters.hpp"

namespace pagerank::detail {

/// All calls throw LineError for malformed text.
class DotTokens {
 public:
  // A single mark, such as '{', is its own kind. Every other token is of one of these three kinds.
  static constexpr char kEnd = 0;
  static constexpr char kName = 'n';
  static constexpr char kArrow = '>';  // An arrow is -> or --.

  explicit DotTokens(TextInput& input) : letters_(input) { advance(); }

  [[nodiscard]] char kind() const { return kind_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  void advance();

  /// The accept functions advance if the token is the one that is asked for. A keyword has no
  /// quotes, and any case.
  bool accept(char kind);
  bool accept_keyword(std::string_view keyword);
  void expect(char kind);
  std::string take_name();

 private:
  char skip_comments();
  void take_quoted();
  void take_html();
  [[noreturn]] void refuse(std::string_view wanted) const;

  Letters letters_;
  char kind_ = kEnd;
  std::string text_;
  bool is_bare_ = false;
};

}  // namespace pagerank::detail
