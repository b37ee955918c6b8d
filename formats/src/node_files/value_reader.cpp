#include "formats/src/node_files/value_reader.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "formats/src/node_files/node_values.hpp"
#include "formats/src/table_parsing/dialect.hpp"
#include "formats/src/text/weights.hpp"
#include "formats/src/workbooks/workbook.hpp"

namespace pagerank::detail {
namespace {

/// Programs often call a node's place its rank, so that name counts least.
constexpr std::string_view kScoreNames = " pagerank score value pr weight rank ";

using IdAndValue = std::pair<std::string_view, std::string_view>;

std::string_view without_brackets(std::string_view field) {
  const bool bracketed = field.starts_with('[') && field.ends_with(']');
  return bracketed ? field.substr(1, field.size() - 2) : field;
}

/// "nan" and "inf" count, because a broken program prints them.
bool is_any_number(std::string_view text) {
  return parse_double(bare_number(text)) || looks_numeric(text);
}

/// Splits `[id] [value]`, `(id, value)` and `[id, value]`, in which the id may hold any separator.
std::optional<IdAndValue> split_enclosed(std::string_view line) {
  line = trim(line);
  const bool is_square = line.starts_with('[') && line.ends_with(']');
  if (!is_square && !(line.starts_with('(') && line.ends_with(')'))) return std::nullopt;
  const std::string_view inside = line.substr(1, line.size() - 2);
  if (const std::size_t open = inside.rfind('['); is_square && open != std::string_view::npos) {
    const std::string_view id = trim(inside.substr(0, open));
    if (!id.ends_with(']')) return std::nullopt;
    return IdAndValue(id.substr(0, id.size() - 1), trim(inside.substr(open + 1)));
  }
  const std::size_t comma = inside.rfind(',');
  if (comma == std::string_view::npos || !is_any_number(trim(inside.substr(comma + 1))))
    return std::nullopt;
  return IdAndValue(bare_number(trim(inside.substr(0, comma))), trim(inside.substr(comma + 1)));
}

}  // namespace

std::optional<Node> find_written(const FindNode& find, std::string_view id) {
  if (const auto node = find(id)) return node;
  return find(id.starts_with('\'') ? id.substr(1) : without_brackets(id));
}

ValueReader::ValueReader(const std::string& path, const ReadOptions& options, Writer writer,
                         FindNode find, std::string_view some_id)
    : input_(open_content(path, {.progress = options.progress}), options.encoding),
      writer_(writer),
      find_(std::move(find)),
      ids_are_numbers_(looks_numeric(some_id)),
      syntax_(choose_syntax(input_, {})),
      decimal_(options.decimal) {
  // Names such as #tag look like comments, and may be all that there is.
  std::string_view sample = input_.lines(0);
  if (sample.starts_with('#') && sample_rows(sample, syntax_).empty()) {
    syntax_ = detect_separator(sample.substr(1));
  }
  const bool enclosed = split_enclosed(take_line(sample)).has_value();
  if (enclosed) syntax_.separator = '\t';
  const auto rows = enclosed ? std::vector<SampleRow>() : sample_rows(input_, syntax_);
  const SampleRow header = find_header(rows);
  // A program's header is passed over as prose, so a wrong guess loses no rows.
  if (writer == Writer::user) skip_through(input_, header, syntax_);
  header_line_ = header.line;
  writer == Writer::user ? choose_named_columns(header) : choose_printed_columns(header, rows);
  decimal_ = settle_decimal(decimal_, rows, value_column_);
  if (writer == Writer::program) input_.progress = options.progress;
}

std::optional<Node> ValueReader::node_of(std::string_view id) const {
  if (const auto node = find_written(find_, id)) return node;
  const bool in_single_quotes = id.size() > 2 && id.starts_with('\'') && id.ends_with('\'');
  return in_single_quotes ? find_(id.substr(1, id.size() - 2)) : std::nullopt;
}

/// Returns the last of the leading rows that hold neither a node nor a number. The row ",0", which
/// pandas writes, is a header too.
SampleRow ValueReader::find_header(SampleRows rows) const {
  const auto is_data = [&](const std::string& field) {
    return looks_numeric(without_brackets(field)) || node_of(field) || split_enclosed(field);
  };
  SampleRow header;
  for (const SampleRow& row : rows.first(std::min(rows.size(), kMostTitleRows))) {
    const std::string line = fmt::format("{}", fmt::join(row.fields, " "));
    const bool unnamed_index = row[0].empty() && header.line == 0;
    if (!unnamed_index && std::ranges::any_of(row.fields, is_data)) break;
    if (find_(line) || split_enclosed(line) || among_words(line)) break;
    header = row;
  }
  return header.fields.size() >= 2 ? header : SampleRow{};
}

void ValueReader::choose_named_columns(const SampleRow& header) {
  id_column_ = find_column(header, kIdNames).value_or(0);
  const auto named_value = find_column(header, kValueNames);
  value_column_ = named_value.value_or(id_column_ == 0 ? 1 : 0);
  if (named_value) width_ = header.fields.size();
}

/// A program's header may be a mere title, so the rows have a say too.
void ValueReader::choose_printed_columns(const SampleRow& header, std::vector<SampleRow> rows) {
  std::erase_if(rows, [&](const SampleRow& row) {
    return row.line <= header.line || std::ranges::none_of(row.fields, is_any_number);
  });
  if (rows.empty()) return;
  const std::size_t width = rows[rows.size() / 2].fields.size();
  std::erase_if(rows, [&](const SampleRow& row) {
    return row.fields.size() != width || (ids_are_numbers_ && is_word(row[0]));
  });
  if (rows.empty()) return;
  const auto lists_nodes = [&](std::size_t column) {
    std::set<Node> nodes;
    for (const SampleRow& row : rows) {
      if (const auto node = node_of(row[column])) nodes.insert(*node);
    }
    return 2 * nodes.size() > rows.size();
  };
  const bool has_places =
      width == 3 && numbers_the_rows(rows, 0) && (lists_nodes(1) || lists_nodes(2));
  const std::size_t first = has_places ? 1 : 0;
  const bool fits_rows =
      header.fields.size() == width && lists_nodes(find_column(header, kIdNames).value_or(first));
  const SampleRow names = fits_rows ? header : SampleRow{};
  const bool value_leads = !lists_nodes(first) && lists_nodes(first + 1);
  id_column_ = find_column(names, kIdNames).value_or(value_leads ? first + 1 : first);
  const std::size_t named_value = find_column(names, kScoreNames).value_or(id_column_);
  const bool is_named = named_value != id_column_ && (named_value >= first || id_column_ == 0);
  value_column_ = is_named ? named_value : id_column_ == first ? first + 1 : first;
  width_ = is_named || has_places ? width : 2;
}

/// Reads "7: 0.1", "New York 0.1", "Node 7: 0.1", "1. Node 7: 0.1" and "node=7, score=0.1".
std::optional<ValueLine> ValueReader::among_words(std::string_view line) const {
  constexpr std::string_view kGaps = " \t,;:=";
  if (writer_ == Writer::user) return std::nullopt;
  line = trim(line);
  const std::size_t gap = line.find_last_of(decimal_ == DecimalMark::comma ? " \t;:=" : kGaps);
  if (gap == std::string_view::npos || !is_any_number(line.substr(gap + 1))) return std::nullopt;
  std::string_view id = line.substr(0, line.find_last_not_of(kGaps, gap) + 1);
  std::string_view rest = id;
  std::string label = bare_letters(take_before(rest, kGaps));
  const bool has_place = parse_whole_number(label).has_value();
  if (has_place) label = bare_letters(take_before(rest, kGaps));
  if (!node_of(id) && !label.empty() && (label == "page" || is_among(label, kIdNames)))
    id = node_of(rest) ? rest : take_before(rest, kGaps);
  const auto node = node_of(id);
  if (!node && !(ids_are_numbers_ && parse_whole_number(id))) return std::nullopt;
  return ValueLine{id, node, line.substr(gap + 1)};
}

/// Tells whether the line is a title, a timing or the like. A node whose value is broken is no
/// prose, but "100 nodes" and "15 ms" are, even if the graph has such ids.
bool ValueReader::is_prose(const ValueLine& line, bool too_wide, bool follows_values) const {
  if (!is_any_number(line.value)) {
    const bool is_unit = ids_are_numbers_ && !line.value.empty() && !means_missing(line.value) &&
                         line.value.find_first_of("0123456789") == std::string_view::npos;
    return !line.node || too_wide || !follows_values || is_unit;
  }
  if (line.node) return false;
  if (ids_are_numbers_) return !looks_numeric(without_brackets(line.id));
  return too_wide || line.id.empty() || line.id.ends_with(':') ||
         parse_whole_number(line.value).value_or(0) > 1;
}

void ValueReader::read(const std::function<void(const ValueLine&)>& visit) {
  bool follows_values = false;
  input_.locating_errors([&] {
    for (Record record; input_.next(record, syntax_);) {
      const auto enclosed = split_enclosed(record.line());
      const auto [id, value] = enclosed.value_or(
          IdAndValue(record[id_column_], without_brackets(record[value_column_])));
      ValueLine line{id, node_of(id), value};
      if (record.size() == 0 || (record.comment() && !(line.node && id_column_ == 0))) continue;
      bool too_wide = !enclosed && record.size() > width_;
      if (too_wide || !line.node || value.empty()) {
        const auto loose = among_words(record.line());
        line = loose.value_or(line);
        too_wide = too_wide && !loose;
      }
      if (writer_ == Writer::program && is_prose(line, too_wide, follows_values)) {
        prose_lines_ += input_.line() > header_line_ ? 1 : 0;
        continue;
      }
      if (too_wide || (!line.node && find_(trim(record.line())))) {
        fail<LineError>("expected an id and a value, not {}; put quotes round a name with spaces",
                        excerpt(record.line()));
      }
      follows_values = true;
      line.decimal = record.mark_of(value_column_, decimal_);
      visit(line);
    }
  });
}

}  // namespace pagerank::detail
