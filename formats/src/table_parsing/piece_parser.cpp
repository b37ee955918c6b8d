#include "formats/src/table_parsing/piece_parser.hpp"

#include <array>
#include <bit>
#include <cstring>

#include "formats/src/text/weights.hpp"

namespace pagerank::detail {
namespace {

constexpr std::uint64_t kAllBytes = 0x0101010101010101;

/// Loads eight letters, and turns the digits among them into their values.
[[gnu::always_inline]] inline std::uint64_t eight_letters(const char* text) {
  std::uint64_t word = 0;
  std::memcpy(&word, text, sizeof word);
  return word ^ '0' * kAllBytes;
}

/// Sets the top bit of each byte that is no digit. Behind a letter beyond ASCII, other bytes may
/// get it too.
constexpr std::uint64_t non_digits(std::uint64_t word) {
  return ((word + 0x76 * kAllBytes) | word) & 0x80 * kAllBytes;
}

/// Returns the number that the first 1 to 8 digits of the word spell.
constexpr std::uint64_t value_of(std::uint64_t word, unsigned digits) {
  word <<= 64 - 8 * digits;
  word = (word * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF;
  word = (word * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF;
  return word * (10000ULL << 32 | 1) >> 32;
}

/// Reads 1 to 19 digits, the first eight of them at once, and returns their end. It returns null if
/// there are none or more.
[[gnu::always_inline]] inline const char* scan_digits(const char* text, std::uint64_t& value) {
  const std::uint64_t word = eight_letters(text);
  const unsigned digits = std::countr_zero(non_digits(word)) / 8;
  if (digits == 0) return nullptr;
  value = value_of(word, digits);
  const char* next = text + digits;
  if (digits < 8) return next;
  for (; *next >= '0' && *next <= '9'; ++next) value = value * 10 + (*next - '0');
  return next - text <= 19 ? next : nullptr;
}

/// These are two numbers with one letter between them, and where each ends. The ends are null if
/// parsing fails.
struct TwoNumbers {
  std::uint64_t first = 0;
  std::uint64_t second = 0;
  const char* middle = nullptr;
  const char* end = nullptr;
};

/// The next line can be begun only when this one's end is known. So where both numbers are short,
/// their ends are found at once, and not one after the other.
[[gnu::always_inline]] inline TwoNumbers scan_two_numbers(const char* text) {
  static_assert(2 * sizeof(std::uint64_t) <= TextInput::kSlack);
  const std::uint64_t word = eight_letters(text);
  const std::uint64_t stops = non_digits(word);
  const std::uint64_t second_stop = stops & (stops - 1);
  const std::uint64_t later_stops =
      non_digits(eight_letters(text + 8)) | (second_stop != 0 ? UINT64_MAX : 0);
  const unsigned middle = std::countr_zero(stops) / 8U;
  const unsigned end = (std::countr_zero(second_stop) + std::countr_zero(later_stops)) / 8U;
  if (middle - 1 < 7 && end - middle - 2 < 7) [[likely]] {
    return {value_of(word, middle), value_of(eight_letters(text + middle + 1), end - middle - 1),
            text + middle, text + end};
  }
  TwoNumbers found;
  found.middle = scan_digits(text, found.first);
  if (found.middle != nullptr) found.end = scan_digits(found.middle + 1, found.second);
  return found;
}

/// Reads digits, perhaps with a point and an exponent, and returns their end. It returns null for
/// anything else.
[[gnu::always_inline]] inline const char* scan_weight(const char* text, double& value) {
  constexpr int kExactDigits = 15;
  static constexpr std::array<double, kExactDigits> kPowers{
      1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
  std::uint64_t whole = 0;
  std::uint64_t fraction = 0;
  const char* point = scan_digits(text, whole);
  if (point == nullptr) return nullptr;
  const char* end = *point == '.' ? scan_digits(point + 1, fraction) : point;
  if (end != nullptr && end - text <= kExactDigits && *end != 'e' && *end != 'E') {
    // Both terms of the quotient are exact, so it is rounded as the decimal number would be.
    const double power = kPowers[end == point ? 0 : end - point - 1];
    value = (static_cast<double>(whole) * power + static_cast<double>(fraction)) / power;
    return end;
  }
  for (end = point; *end != '\n' && *end != '\r';) ++end;
  const auto parsed = read_number(text, end, value);
  return parsed.ec == std::errc() ? parsed.ptr : nullptr;
}

/// Finds the next separator or line ending. It looks at sixteen letters at a time.
[[gnu::always_inline]] inline const char* end_of_field(const char* text, char separator,
                                                       char other) {
  using Letters [[gnu::vector_size(16)]] = char;
  static_assert(sizeof(Letters) <= TextInput::kSlack);
  for (;; text += sizeof(Letters)) {
    Letters letters;
    std::memcpy(&letters, text, sizeof letters);
    const auto found = std::bit_cast<std::array<std::uint64_t, 2>>(
        (letters == separator) | (letters == other) | (letters == '\n') | (letters == '\r'));
    if ((found[0] | found[1]) == 0) continue;
    return text +
           (found[0] != 0 ? std::countr_zero(found[0]) : 64 + std::countr_zero(found[1])) / 8;
  }
}

class PieceParser {
 public:
  PieceParser(const Dialect& dialect, bool mirrored, RawEdges& edges)
      : dialect_(dialect), mirrored_(mirrored), edges_(edges) {}

  PieceResult parse(std::string_view text) && {
    const bool plain = !dialect_.named && dialect_.source == 0 && dialect_.target == 1 &&
                       !dialect_.type && !dialect_.has_removals;
    const bool plain_weights =
        plain && dialect_.weight == 2U && dialect_.decimal != DecimalMark::comma;
    const bool plain_names = dialect_.named && dialect_.source == 0 && dialect_.target == 1 &&
                             !dialect_.type && !dialect_.weight && dialect_.most_fields >= 2;
    const std::size_t size = text.size();
    edges_.clear();
    if (dialect_.named) edges_.names.borrow_from(text);
    if (plain) edges_.ids.reserve(std::bit_ceil(size / 5));
    try {
      while (!text.empty()) {
        if (plain && !dialect_.weight) take_plain_lines<false>(text);
        if (plain_weights) take_plain_lines<true>(text);
        if (plain_names) take_plain_names(text);
        if (text.empty() || !take_record(text)) break;
      }
    } catch (const LineError& cause) {
      result_.error = marked_message(cause);
    }
    result_.consumed = size - text.size();
    return std::move(result_);
  }

 private:
  using RowDoubt = PieceResult::RowDoubt;

  template <bool kWeighted>
  void take_plain_lines(std::string_view& text) {
    const char separator = dialect_.syntax.separator;
    const char other = separator == kWhitespace ? '\t' : separator;
    const auto separates = [=](char c) { return c == separator || c == other; };
    const std::uint64_t least = dialect_.last_id ? 1 : 0;
    const std::uint64_t most = dialect_.last_id.value_or(UINT64_MAX);
    const bool mirrored = mirrored_;
    const char* end = text.data() + text.size();
    const char* line = text.data();
    // Gathering edges here spares the loop a capacity check for each.
    std::array<std::uint64_t, 1024> ids;
    std::array<double, ids.size() / 2 + 1> weights;
    std::size_t held = 0;
    std::uint64_t count = 0;
    std::size_t shortest = SIZE_MAX;
    for (; line != end && held + 4 <= ids.size(); ++count) {
      auto [source, target, middle, next] = scan_two_numbers(line);
      if (next == nullptr || !separates(*middle)) break;
      if (std::min(source, target) < least || std::max(source, target) > most) break;
      shortest = std::min<std::size_t>(shortest, std::min(middle - line, next - middle - 1));
      if (*line == '0' || middle[1] == '0') [[unlikely]] {
        result_.padding.see({line, middle});
        result_.padding.see({middle + 1, next});
      }
      if constexpr (kWeighted) {
        if (!separates(*next) || (next = scan_weight(next + 1, weights[held / 2])) == nullptr)
          break;
        weights[held / 2 + 1] = weights[held / 2];
      }
      if (*next != '\n') {
        if (separates(*next)) {
          std::size_t fields = kWeighted ? 3 : 2;
          for (; *next != '\n' && *next != '\r' && *next != '"'; ++next)
            fields += separates(*next) ? 1 : 0;
          if (fields > dialect_.most_fields) break;
        }
        if (*next != '\n' && *next != '\r') break;
        if (next[0] == '\r' && next[1] == '\n') ++next;
      }
      line = next + 1;
      ids[held++] = source;
      ids[held++] = target;
      if (!mirrored || source == target) continue;
      ids[held++] = target;
      ids[held++] = source;
    }
    edges_.ids.insert(edges_.ids.end(), ids.data(), ids.data() + held);
    if (kWeighted)
      edges_.weights.insert(edges_.weights.end(), weights.data(), weights.data() + held / 2);
    result_.padding.shortest = std::min(result_.padding.shortest, shortest);
    result_.lines += count;
    result_.records += count;
    text.remove_prefix(line - text.data());
  }

  /// Takes lines of just two names, as long as no special rule could apply to them.
  void take_plain_names(std::string_view& text) {
    const char separator = dialect_.syntax.separator;
    const char other = separator == kWhitespace ? '\t' : separator;
    const auto is_plain = [&](std::string_view name) {
      const auto is_alphanumeric = [](char c) {
        return (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
      };
      return name.size() > kLongestMissing && is_alphanumeric(name.front()) && name.back() > ' ' &&
             name.back() < '\x7F';
    };
    if (std::ranges::any_of(dialect_.syntax.comment_marks,
                            [](char c) { return c != '#' && c != '%'; }))
      return;
    for (std::string_view source; !text.empty();) {
      // A line mostly starts as the last one did, with the same source and separator.
      const std::string_view start(source.data(), source.empty() ? 0 : source.size() + 1);
      if (start.empty() || !are_equal(text.substr(0, start.size()), start)) {
        source = {text.data(), end_of_field(text.data(), separator, other)};
        if (*source.end() == '\n' || *source.end() == '\r' || !is_plain(source)) return;
      }
      const char* middle = text.data() + source.size() + 1;
      const std::string_view target(middle, end_of_field(middle, separator, other));
      const char* end = target.end();
      if ((*end != '\n' && *end != '\r') || !is_plain(target)) return;
      ++result_.lines;
      edges_.add(Id(source), Id(target), nullptr, mirrored_);
      ++result_.records;
      text.remove_prefix(end - text.data() + (end[0] == '\r' && end[1] == '\n' ? 2 : 1));
    }
  }

  bool take_record(std::string_view& text) {
    const std::string_view before = text;
    if (!record_.take(text, dialect_.syntax)) return false;
    const Marked marked =
        record_.comment() ? judge_marked_line(record_, dialect_) : Marked::comment;
    if (marked == Marked::edge) {
      Syntax without_comments = dialect_.syntax;
      without_comments.comment_marks = "";
      if (!record_.take(text = before, without_comments)) return false;
    }
    result_.lines += record_.lines();
    if (marked == Marked::unclear) {
      fail<LineError>("{} may be a name or a comment; give " OPTION(
                          "--comments=none") " or " OPTION("--comments='{}'"),
                      excerpt(record_[0]), record_[0][0]);
    }
    result_.comments += record_.comment() ? 1 : 0;
    if (record_.size() == 1 && !record_.comment() && !dialect_.named) {
      std::string_view line = record_.line();  // It may be typed with spaces among tabs.
      if (line.find(dialect_.syntax.separator) == std::string_view::npos)
        record_.take(line, {.field_limit = dialect_.syntax.field_limit});
    }
    if (record_.has_data()) add_edge();
    return true;
  }

  template <class... Args>
  void doubt(RowDoubt kind, fmt::format_string<Args...> format, Args&&... args) {
    if (result_.doubts.contains(kind)) return;
    result_.doubts[kind] = {result_.lines, fmt::format(format, std::forward<Args>(args)...)};
  }

  void check_shape() {
    if (record_.size() > dialect_.most_fields) {
      fail<LineError>(
          "{} fields where {} are expected; put quotes round a field that holds the separator, or "
          "see " OPTION("--separator") " and " OPTION("--input-format"),
          record_.size(), dialect_.most_fields);
    }
    if (record_.size() > dialect_.usual_fields) {
      doubt(RowDoubt::wide_row,
            "{} has more fields than most rows; if a name holds the separator, put quotes round it",
            excerpt(record_.line()));
    }
    if (record_.lines() == 1 || dialect_.syntax.is_sheet) return;
    for (const std::string_view id : {record_[dialect_.source], record_[dialect_.target]}) {
      if (id.find_first_of("\r\n") == std::string_view::npos) continue;
      doubt(RowDoubt::spans_lines,
            "the name {} spans lines; if quotes are part of the names, give " OPTION("--no-quotes"),
            excerpt(id));
    }
  }

  bool is_missing(std::size_t column) {
    const std::string_view field = record_[column];
    if ((field.size() > kLongestMissing && field[0] != '#') || !means_missing(field)) return false;
    if (field.empty()) return dialect_.missing == Missing::always;
    if (record_.quoted(column) && dialect_.named) return false;
    if (dialect_.missing != Missing::doubted) return true;
    doubt(RowDoubt::missing_value, "{}", doubt_of_missing(field));
    return false;
  }

  Id id_in(std::size_t column) {
    const std::string_view field = record_[column];
    if (field.empty()) {
      fail<LineError>(
          "an edge needs two ids, and {} lacks one; " OPTION("--skip-missing") " skips such rows",
          excerpt(record_.line()));
    }
    if (!dialect_.named) result_.padding.see(field);
    return parse_id(field, dialect_);
  }

  double weight_in(std::size_t column) {
    const std::string_view field = record_[column];
    if (dialect_.has_removals) {
      const auto change = parse_double(field).value_or(0);
      if (change != 1 && change != -1)
        fail<LineError>("a dynamic KONECT file has +1 or -1 in column 3, not {}", excerpt(field));
      return change;
    }
    if (!field.starts_with('{'))
      return parse_weight(field, record_.mark_of(column, dialect_.decimal));
    const auto listed = weight_among(field);
    result_.unweighted += listed ? 0 : 1;
    return listed ? parse_weight(*listed, DecimalMark::point) : 1;
  }

  void add_edge() {
    check_shape();
    ++result_.records;
    const bool lacks_source = is_missing(dialect_.source);
    const bool lacks_target = is_missing(dialect_.target);
    if (lacks_source || lacks_target) {
      ++result_.incomplete;
      if (lacks_source && lacks_target) return;
      const std::size_t column = lacks_source ? dialect_.target : dialect_.source;
      check_name(id_in(column).name);
      result_.lone_ids.emplace_back(record_[column]);
      return;
    }
    const Id source = id_in(dialect_.source);
    const Id target = id_in(dialect_.target);
    const double weight = dialect_.weight ? weight_in(*dialect_.weight) : 1;
    const bool undirected = dialect_.type && lower_case(record_[*dialect_.type]) == "undirected";
    edges_.add(source, target, dialect_.weight ? &weight : nullptr, mirrored_ || undirected);
    result_.undirected += undirected ? 1 : 0;
  }

  const Dialect& dialect_;
  bool mirrored_;
  RawEdges& edges_;
  Record record_;
  PieceResult result_;
};

}  // namespace

void PieceResult::add(PieceResult piece, std::uint64_t lines_before) {
  for (auto& [kind, doubt] : piece.doubts)
    doubts.try_emplace(kind, lines_before + doubt.first, std::move(doubt.second));
  for (const auto count :
       {&RecordCounts::lines, &RecordCounts::records, &RecordCounts::undirected,
        &RecordCounts::comments, &RecordCounts::incomplete, &RecordCounts::unweighted}) {
    this->*count += piece.*count;
  }
  if (!piece.padding.longest_padded.empty()) padding.see(piece.padding.longest_padded);
  padding.shortest = std::min(padding.shortest, piece.padding.shortest);
  lone_ids.insert(lone_ids.end(), piece.lone_ids.begin(), piece.lone_ids.end());
}

PieceResult parse_piece(std::string_view text, const Dialect& dialect, bool mirrored,
                        RawEdges& edges) {
  return PieceParser(dialect, mirrored, edges).parse(text);
}

}  // namespace pagerank::detail
