#include "formats/src/text/letters.hpp"

#include <utf8proc.h>

#include <array>
#include <charconv>

namespace pagerank::detail {
namespace {

/// Returns the letter that the text between & and ; stands for, or 0 if it is unknown.
std::uint64_t entity_code(std::string_view name) {
  // GML spells the letters from 160 to 255 by HTML's names for them.
  constexpr std::string_view kLatin1 =
      "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
      "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 "
      "iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml "
      "Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave "
      "Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil "
      "egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde "
      "ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml ";
  constexpr std::array<std::pair<std::string_view, char32_t>, 18> kNamed{{{"amp", '&'},
                                                                          {"quot", '"'},
                                                                          {"apos", '\''},
                                                                          {"lt", '<'},
                                                                          {"gt", '>'},
                                                                          {"OElig", 0x152},
                                                                          {"oelig", 0x153},
                                                                          {"Scaron", 0x160},
                                                                          {"scaron", 0x161},
                                                                          {"Yuml", 0x178},
                                                                          {"ndash", 0x2013},
                                                                          {"mdash", 0x2014},
                                                                          {"lsquo", 0x2018},
                                                                          {"rsquo", 0x2019},
                                                                          {"ldquo", 0x201C},
                                                                          {"rdquo", 0x201D},
                                                                          {"hellip", 0x2026},
                                                                          {"euro", 0x20AC}}};
  for (const auto& [known, letter] : kNamed) {
    if (name == known) return letter;
  }
  std::uint64_t latin = 160;
  for (std::string_view rest = kLatin1; !rest.empty(); ++latin) {
    if (take_before(rest, " ") == name) return latin;
  }
  if (!name.starts_with('#')) return 0;
  const bool hex = name.starts_with("#x") || name.starts_with("#X");
  const char* end = name.data() + name.size();
  std::uint64_t code = 0;
  return std::from_chars(name.data() + (hex ? 2 : 1), end, code, hex ? 16 : 10).ptr == end ? code
                                                                                           : 0;
}

}  // namespace

std::string_view Letters::ahead(std::size_t count) {
  if (rest_.size() >= count) return rest_;
  std::string joined(rest_);
  joined += input_.take_bytes(64 * kKiB);
  return rest_ = joined_ = std::move(joined);
}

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
