#include "formats/src/text/letters.hpp"

#include <utf8proc.h>

#include <array>
#include <charconv>

namespace pagerank::detail {
namespace {

/// Of the text between & and ;. 0 if it is unknown.
std::uint64_t entity_code(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, char>, 5> kNamed{
      {{"amp", '&'}, {"quot", '"'}, {"apos", '\''}, {"lt", '<'}, {"gt", '>'}}};
  for (const auto& [known, letter] : kNamed) {
    if (name == known) return letter;
  }
  if (!name.starts_with('#')) return 0;
  const bool hex = name.starts_with("#x") || name.starts_with("#X");
  const char* end = name.data() + name.size();
  std::uint64_t code = 0;
  return std::from_chars(name.data() + (hex ? 2 : 1), end, code, hex ? 16 : 10).ptr == end ? code
                                                                                           : 0;
}

}  // namespace

void check_nesting(std::size_t depth) {
  if (depth > kDeepestNesting)
    fail<LineError>("it is nested over {} levels deep, which is past the limit", kDeepestNesting);
}

void refuse_long_token() {
  fail<LineError>("a word, text or tag is longer than {} MiB, which is past the limit",
                  kLongestLine / kMiB);
}

void append_letter(std::string& text, std::uint64_t code) {
  const bool valid = code <= INT32_MAX && utf8proc_codepoint_valid(static_cast<std::int32_t>(code));
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto count =
      utf8proc_encode_char(valid ? static_cast<std::int32_t>(code) : 0xFFFD, bytes.data());
  text.append(bytes.begin(), bytes.begin() + count);
}

std::string without_entities(std::string_view text) {
  constexpr std::size_t kLongestEntity = 12;
  std::string plain;
  for (std::size_t start = 0; (start = text.find('&')) != std::string_view::npos;) {
    plain += text.substr(0, start);
    text.remove_prefix(start + 1);
    const std::size_t end = text.substr(0, kLongestEntity).find(';');
    const std::uint64_t code = end == std::string_view::npos ? 0 : entity_code(text.substr(0, end));
    append_letter(plain, code != 0 ? code : '&');
    if (code != 0) text.remove_prefix(end + 1);
  }
  return plain += text;
}

}  // namespace pagerank::detail
