// The body of an edge list or a Matrix Market file: a fast path for plain lines of numbers, and a
// general one for every other line.
#include <array>
#include <bit>
#include <cstring>

#include "base/src/parallel.hpp"
#include "base/src/text.hpp"
#include "formats/src/parsers.hpp"
#include "formats/src/text/weights.hpp"

namespace pagerank::detail {
namespace {

/// Reads 1 to 19 digits, the first eight of them at once. Null if there are none or more.
[[gnu::always_inline]] inline const char* scan_digits(const char* text, std::uint64_t& value) {
  constexpr std::uint64_t kEachByte = 0x0101010101010101;
  std::uint64_t word = 0;
  std::memcpy(&word, text, sizeof word);
  word ^= '0' * kEachByte;
  const int digits = std::countr_zero(((word + 0x76 * kEachByte) | word) & 0x80 * kEachByte) / 8;
  if (digits == 0) return nullptr;
  word <<= 64 - 8 * digits;
  word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
  word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
  value = (word * 10000 + (word >> 32)) & 0xFFFFFFFF;
  const char* next = text + digits;
  if (digits < 8) return next;
  for (; *next >= '0' && *next <= '9'; ++next) value = value * 10 + (*next - '0');
  return next - text <= 19 ? next : nullptr;
}

/// The field itself, or the weight among NetworkX's attributes.
std::string_view weight_in(std::string_view field) {
  constexpr std::string_view kKey = "'weight':";
  if (!field.starts_with('{')) return field;
  const std::size_t key = field.find(kKey);
  if (key == std::string_view::npos) return {};
  field.remove_prefix(key + kKey.size());
  return trim(field.substr(0, field.find_first_of(",}")));
}

class PieceParser {
 public:
  PieceParser(const Dialect& dialect, bool mirrored, Collector& collector, RawEdges& edges)
      : dialect_(dialect), mirrored_(mirrored), collector_(collector), edges_(edges) {}

  /// Stops early at an error, or at a quote that does not close within `text`.
  void parse(std::string_view text) {
    const bool plain = !dialect_.named && dialect_.source == 0 && dialect_.target == 1 &&
                       !dialect_.weight && !dialect_.type;
    const std::size_t size = text.size();
    edges_.clear();
    edges_.ids.reserve(size / 4);
    lines = 0;
    try {
      while (!text.empty()) {
        if (plain) take_plain_lines(text);
        if (text.empty() || !take_record(text)) break;
      }
    } catch (const LineError& cause) {
      error = cause.what();
    }
    consumed = size - text.size();
  }

  std::size_t consumed = 0;
  std::uint64_t lines = 0;
  std::string error;
  std::uint64_t records = 0;
  std::uint64_t undirected_records = 0;

 private:
  void take_plain_lines(std::string_view& text) {
    const char separator = dialect_.separator;
    const char other = separator == kWhitespace ? '\t' : separator;
    const std::uint64_t least = dialect_.last_id ? 1 : 0;
    const std::uint64_t most = dialect_.last_id.value_or(UINT64_MAX);
    const char* end = text.data() + text.size();
    const char* line = text.data();
    // Gathering ids here spares the loop a capacity check for each.
    std::array<std::uint64_t, 1024> ids;
    std::size_t held = 0;
    std::uint64_t count = 0;
    for (; line != end && held + 4 <= ids.size(); ++count) {
      std::uint64_t source = 0;
      std::uint64_t target = 0;
      const char* next = scan_digits(line, source);
      if (next == nullptr || (*next != separator && *next != other)) break;
      next = scan_digits(next + 1, target);
      if (next == nullptr || std::min(source, target) < least || std::max(source, target) > most) {
        break;
      }
      if (*next == other || *next == separator) {
        if (dialect_.most_fields != SIZE_MAX) break;
        while (*next != '\n' && *next != '\r' && *next != '"') ++next;
      }
      if (*next != '\n' && *next != '\r') break;
      line = next + (next[0] == '\r' && next[1] == '\n' ? 2 : 1);
      ids[held++] = source;
      ids[held++] = target;
      if (!mirrored_ || source == target) continue;
      ids[held++] = target;
      ids[held++] = source;
    }
    edges_.ids.insert(edges_.ids.end(), ids.data(), ids.data() + held);
    lines += count;
    records += count;
    text.remove_prefix(line - text.data());
  }

  bool take_record(std::string_view& text) {
    if (!record_.take(text, dialect_.separator)) return false;
    lines += record_.lines();
    if (record_.comment()) check_comment();
    if (!record_.has_data()) return true;
    if (record_.size() == 1 && !dialect_.named) {  // A line typed with spaces among tabs.
      std::string_view line = record_.line();
      record_.take(line, kWhitespace);
      if (!record_.has_data()) return true;
    }
    add_edge();
    return true;
  }

  void check_comment() const {
    if (dialect_.named && record_.size() >= 2 && record_.size() <= dialect_.most_fields &&
        record_[0].size() > 1 && record_[0][1] != ' ' && record_[0][1] != record_[0][0]) {
      fail<LineError>(
          "{} may be a name or a comment; put a name in quotes, or a space behind "
          "the comment mark",
          excerpt(record_[0]));
    }
  }

  void add_edge() {
    const std::string_view source = record_[dialect_.source];
    const std::string_view target = record_[dialect_.target];
    if (source.empty() || target.empty()) {
      fail<LineError>("an edge needs two ids, and {} has {}", excerpt(record_.line()),
                      source.empty() && target.empty() ? "none" : "one");
    }
    if (record_.size() > dialect_.most_fields) {
      fail<LineError>(
          "{} fields where {} are expected; put quotes round a field that holds the "
          "separator, or see --separator and --input-format",
          record_.size(), dialect_.most_fields);
    }
    const std::uint64_t source_id = parse_id(source, dialect_, collector_);
    const std::uint64_t target_id = parse_id(target, dialect_, collector_);
    const double weight =
        dialect_.weight ? parse_weight(weight_in(record_[*dialect_.weight]), dialect_.decimal) : 1;
    const bool undirected = dialect_.type && lower_case(record_[*dialect_.type]) == "undirected";
    add_mirrored(edges_, source_id, target_id, dialect_.weight ? &weight : nullptr,
                 mirrored_ || undirected);
    ++records;
    undirected_records += undirected ? 1 : 0;
  }

  const Dialect& dialect_;
  bool mirrored_;
  Collector& collector_;
  RawEdges& edges_;
  Record record_;
};

/// Names need one table, and a quote may hide a line ending, so either keeps the text whole.
std::vector<std::string_view> cut_pieces(std::string_view text, std::size_t count, bool named) {
  if (named || text.find('"') != std::string_view::npos) return {text};
  std::vector<std::string_view> pieces;
  for (; !text.empty(); --count) {
    std::string_view rest = text.substr(text.size() / count);
    take_line(rest);
    pieces.push_back(text.substr(0, text.size() - rest.size()));
    text = rest;
  }
  return pieces;
}

}  // namespace

std::uint64_t parse_edge_records(const Parsing& parsing, const Dialect& dialect, bool mirrored) {
  TextInput& input = parsing.input;
  Collector& collector = parsing.collector;
  std::vector<RawEdges> edges(collector.pieces());
  std::vector<PieceParser> parsers;
  parsers.reserve(edges.size());
  for (RawEdges& piece : edges) parsers.emplace_back(dialect, mirrored, collector, piece);

  // Small waves first: a small file then touches little memory.
  std::size_t piece_bytes = kSampleBytes;
  for (std::string_view text = input.lines(0); !text.empty();) {
    const auto pieces = cut_pieces(text, edges.size(), dialect.named);
    parallel_for(pieces.size(), collector.threads(),
                 [&](std::size_t piece, int) { parsers[piece].parse(pieces[piece]); });
    for (const PieceParser& parser : std::span(parsers).first(pieces.size())) {
      input.consume(parser.consumed, parser.lines);
      if (!parser.error.empty()) input.refuse(input.line(), parser.error);
    }
    collector.add_pieces(std::span(edges).first(pieces.size()));
    if (parsing.build.progress) {
      const Range position = input.progress();
      tell(parsing.build.progress, "reading", position.begin, position.end);
    }
    piece_bytes = std::min(collector.piece_bytes(), piece_bytes + piece_bytes / 8);
    text = parsers[0].consumed == 0 ? input.more_lines_than(text)
                                    : input.lines(edges.size() * piece_bytes);
  }

  std::uint64_t records = 0;
  std::uint64_t undirected = 0;
  for (const PieceParser& parser : parsers) {
    records += parser.records;
    undirected += parser.undirected_records;
  }
  if (undirected != 0) {
    parsing.notes.push_back(fmt::format("undirected by the Type column: {}", undirected));
  }
  return records;
}

}  // namespace pagerank::detail
