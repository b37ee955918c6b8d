// Reads a value for some nodes: a personalization, start ranks, or where dead ends lead.
#include "formats/src/node_values.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "base/src/text.hpp"
#include "formats/src/text/sample.hpp"
#include "formats/src/text/weights.hpp"
#include "formats/src/workbook.hpp"
#include "graph/src/matrix/tell.hpp"

namespace pagerank {
namespace detail {
namespace {

std::string_view without_brackets(std::string_view field) {
  const bool bracketed = field.starts_with('[') && field.ends_with(']');
  return bracketed ? field.substr(1, field.size() - 2) : field;
}

/// The id and the value of `[id]   [value]`, where the id may hold any separator.
std::optional<std::pair<std::string_view, std::string_view>> split_brackets(std::string_view line) {
  constexpr std::string_view kGap = "]   [";
  const std::size_t gap = line.rfind(kGap);
  if (gap == std::string_view::npos || !line.starts_with('[') || !line.ends_with(']'))
    return std::nullopt;
  return std::pair(line.substr(1, gap - 1), without_brackets(line.substr(gap + kGap.size() - 1)));
}

/// The last of the leading rows that hold neither a node nor a number. pandas writes ",0".
std::optional<SampleRow> find_value_header(std::span<const SampleRow> rows, const Graph& graph) {
  const auto is_data = [&](const std::string& field) {
    return looks_numeric(without_brackets(field)) || find_written(graph, field).has_value();
  };
  std::optional<SampleRow> header;
  for (const SampleRow& row : rows.first(std::min(rows.size(), kMostTitleRows))) {
    const bool unnamed_index = row[0].empty() && !header;
    if (!unnamed_index && std::ranges::any_of(row.fields, is_data)) break;
    if (graph.find(fmt::format("{}", fmt::join(row.fields, " ")))) break;
    header = row;
  }
  return header && header->fields.size() >= 2 ? header : std::nullopt;
}

std::vector<std::pair<Node, double>> read_node_values(const std::string& path, const Graph& graph,
                                                      const ReadOptions& options,
                                                      const Note& note) {
  TextInput input(open_content(path, {.progress = options.progress}), options.encoding);
  Syntax syntax = choose_syntax(input, {});
  // Names such as #tag look like comments, and may be all that there is.
  const std::string_view sample = input.lines(0);
  if (sample.starts_with('#') && sample_rows(sample, syntax).empty()) {
    syntax = detect_separator(sample.substr(1));
  }
  std::string_view rest = sample;
  const bool brackets = split_brackets(take_line(rest)).has_value();
  if (brackets) syntax.separator = '\t';
  const auto rows = brackets ? std::vector<SampleRow>() : sample_rows(input, syntax);
  const SampleRow header = find_value_header(rows, graph).value_or(SampleRow{});
  skip_through(input, header, syntax);
  if (header.line != 0)
    tell(note, fmt::format("{}: header on line {} skipped", input.name(), header.line));
  const std::size_t id_column = find_column(header, kIdNames).value_or(0);
  const auto named_value = find_column(header, kValueNames);
  const std::size_t value_column = named_value.value_or(id_column == 0 ? 1 : 0);
  const std::size_t width = named_value ? header.fields.size() : 2;
  const DecimalMark decimal = options.decimal == DecimalMark::automatic
                                  ? detect_decimal(rows, value_column)
                                  : options.decimal;

  std::vector<std::pair<Node, double>> values;
  UnknownIds unknown(options);
  input.locating_errors([&] {
    for (Record record; input.next(record, syntax);) {
      const auto [id, value] =
          split_brackets(record.line())
              .value_or(std::pair(record[id_column], without_brackets(record[value_column])));
      const auto node = find_written(graph, id);
      if (record.size() == 0 || (record.comment() && !(node && id_column == 0))) continue;
      if (record.size() > width || (!node && graph.find(trim(record.line())))) {
        fail<LineError>("expected an id and a value, not {}; put quotes round a name with spaces",
                        excerpt(record.line()));
      }
      if (!node) unknown.meet(id);
      if (node) values.emplace_back(*node, parse_weight(value, decimal, "value"));
    }
  });
  if (values.empty() && unknown.any())
    fail<InputError>("{}: none of its ids is in the graph", input.name());
  unknown.tell_count(note, input.name());
  if (all_zero(values)) {
    fail<InputError>("{}: {}", input.name(),
                     values.empty() ? "it is empty" : "all values are zero");
  }
  return values;
}

}  // namespace

std::optional<Node> find_written(const Graph& graph, std::string_view id) {
  if (const auto node = graph.find(id)) return node;
  return graph.find(id.starts_with('\'') ? id.substr(1) : without_brackets(id));
}

void UnknownIds::meet(std::string_view id) {
  if (!is_utf8(id))
    fail<LineError>("unknown id {}: give the file's " OPTION("--encoding"), excerpt(id));
  if (!are_ignored_)
    fail<LineError>("unknown id {}: it is not in the graph; " OPTION(
                        "--unknown-ids=ignore") " leaves such ids out",
                    excerpt(id));
  ++count_;
}

void UnknownIds::tell_count(const Note& note, const std::string& file) const {
  if (any()) tell(note, fmt::format("{}: {} ignored", file, counted(count_, "unknown id")));
}

bool all_zero(const std::vector<std::pair<Node, double>>& values) {
  return std::ranges::none_of(values, [](const auto& entry) { return entry.second > 0; });
}

}  // namespace detail

std::vector<std::pair<Node, double>> load_node_values(const std::string& path, const Graph& graph,
                                                      const ReadOptions& read, const Note& note) {
  return detail::read_node_values(path, graph, read, note);
}

}  // namespace pagerank
