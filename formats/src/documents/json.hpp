// JsonReader takes JSON apart value by value. nlohmann/json would refuse the NaN that Python
// writes, and has no limit on a token's length.
#pragma once

#include "formats/src/text/letters.hpp"

namespace pagerank::detail {

/// All calls throw LineError for malformed text.
class JsonReader {
 public:
  explicit JsonReader(TextInput& input) : letters_(input) {}

  /// Returns the first letter of the next value.
  char peek() { return letters_.skip_spaces(); }
  void expect_end();
  /// Tells how many objects and lists are open.
  [[nodiscard]] std::size_t depth() const { return depth_; }

  /// Calls `visit(key)` for each member of an object. `visit` must take the member's value.
  template <class Visit>
  void for_each_member(Visit visit) {
    std::string key;
    for_each('{', '}', [&] {
      key.clear();
      append_string(key);
      expect(':');
      visit(std::string_view(key));
    });
  }
  template <class Visit>
  void for_each_item(Visit visit) {
    for_each('[', ']', visit);
  }

  /// Takes the next value, and appends a string's letters, a number as written, or nothing for
  /// null. A list, which Python makes of a tuple, becomes "(0, 1)".
  void append_text(std::string& text);
  /// Replaces `text` by the next value, as append_text() gives it. pandas writes 2 as 2.0 in a
  /// column that had a gap, so such a number is turned back into 2.
  void read_id(std::string& text);
  void skip_value();

 private:
  template <class Visit>
  void for_each(char open, char close, Visit visit) {
    expect(open);
    check_nesting(++depth_);
    for (bool first = true; peek() != close; first = false) {
      if (!first) expect(',');
      visit();
    }
    letters_.take();
    --depth_;
  }

  void expect(char letter);
  void append_string(std::string& text);
  std::uint64_t take_code_unit();

  Letters letters_;
  std::size_t depth_ = 0;
  std::string skipped_;
};

}  // namespace pagerank::detail
