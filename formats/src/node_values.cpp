// Reads a value for some nodes: a personalization or many, start ranks, or where dead ends lead.
#include <fmt/ranges.h>

#include <algorithm>
#include <unordered_map>

#include "base/src/text.hpp"
#include "formats/src/text/sample.hpp"
#include "formats/src/text/weights.hpp"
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

std::optional<Node> find_written(const Graph& graph, std::string_view id) {
  if (const auto node = graph.find(id)) return node;
  return graph.find(id.starts_with('\'') ? id.substr(1) : without_brackets(id));
}

[[noreturn]] void refuse_unknown(std::string_view id) {
  fail<LineError>("unknown id {}: {}", excerpt(id),
                  is_utf8(id) ? "it is not in the graph" : "give the file's --encoding");
}

bool all_zero(const std::vector<std::pair<Node, double>>& values) {
  return std::ranges::none_of(values, [](const auto& entry) { return entry.second > 0; });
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
  TextInput input(open_content(path, {}), options.encoding);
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
  const auto named_value = find_column(header, " value weight rank score pagerank ");
  const std::size_t value_column = named_value.value_or(id_column == 0 ? 1 : 0);
  const std::size_t width = named_value ? header.fields.size() : 2;
  const DecimalMark decimal = options.decimal == DecimalMark::automatic
                                  ? detect_decimal(rows, value_column)
                                  : options.decimal;

  std::vector<std::pair<Node, double>> values;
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
      if (!node) refuse_unknown(id);
      values.emplace_back(*node, parse_weight(value, decimal, "value"));
    }
  });
  if (all_zero(values)) {
    fail<InputError>("{}: {}", input.name(),
                     values.empty() ? "it is empty" : "all values are zero");
  }
  return values;
}

/// An id a line. A line is taken whole where it can be, as a name may hold spaces or commas.
std::vector<Query> read_seeds(TextInput& input, const Graph& graph, const Note& note) {
  std::vector<Query> queries;
  bool first = true;
  for (Record record; input.next(record, {.separator = '\t'});) {
    const std::string_view id = record.size() > 1 ? record.line() : record[0];
    const auto node = find_written(graph, id);
    if (record.size() == 0 || (record.comment() && !node)) continue;
    if (node) {
      queries.push_back({graph.id(*node), {{*node, 1}}});
    } else if (first && is_among(column_name(id), kIdNames)) {
      tell(note, fmt::format("{}: header skipped", input.name()));
    } else if (id.find_first_of(" \t,;") == std::string_view::npos) {
      refuse_unknown(id);
    } else {
      fail<LineError>("{} is no id of the graph, nor a query, an id and a value", excerpt(id));
    }
    first = false;
  }
  return queries;
}

std::vector<Query> read_queries(TextInput& input, const Graph& graph, const ReadOptions& options,
                                const Note& note) {
  const Syntax syntax = choose_syntax(input, {});
  const auto rows = sample_rows(input, syntax);
  const auto has_value = [&](const SampleRow& row) {
    return row.fields.size() >= 3 && looks_numeric(row.fields.back());
  };
  std::string_view sample = input.lines(0);
  if (graph.find(trim(take_line(sample))) || std::ranges::none_of(rows, has_value))
    return read_seeds(input, graph, note);
  if (!has_value(rows[0]) && !find_written(graph, rows[0][1])) {
    skip_through(input, rows[0], syntax);
    tell(note, fmt::format("{}: header on line {} skipped", input.name(), rows[0].line));
  }
  const DecimalMark decimal =
      options.decimal == DecimalMark::automatic ? detect_decimal(rows, 2) : options.decimal;
  std::vector<Query> queries;
  std::unordered_map<std::string, std::size_t> places;
  for (Record record; input.next(record, syntax);) {
    const auto node = find_written(graph, record[1]);
    if (record.comment() && node && record.size() == 3 && record[0].size() > 1)
      fail<LineError>("is {} a query or a comment? Put it in quotes, or a space after its mark",
                      excerpt(record[0]));
    if (!record.has_data()) continue;
    if (record.size() != 3 || record[0].empty())
      fail<LineError>("expected a query, an id and a value, not {}", excerpt(record.line()));
    if (!node) refuse_unknown(record[1]);
    if (!is_utf8(record[0])) fail<LineError>("the query is not UTF-8; give the file's --encoding");
    const auto [place, is_new] = places.try_emplace(std::string(record[0]), queries.size());
    if (is_new) queries.push_back({place->first, {}});
    queries[place->second].values.emplace_back(*node, parse_weight(record[2], decimal, "value"));
  }
  return queries;
}

}  // namespace
}  // namespace detail

std::vector<Query> load_queries(const std::string& path, const Graph& graph,
                                const ReadOptions& read, const Note& note) {
  using namespace detail;
  TextInput input(open_content(path, {}), read.encoding);
  std::vector<Query> queries;
  input.locating_errors([&] { queries = read_queries(input, graph, read, note); });
  if (queries.empty()) fail<InputError>("{}: it is empty", input.name());
  for (const Query& query : queries) {
    if (all_zero(query.values))
      fail<InputError>("{}: all values of the query {} are zero", input.name(),
                       excerpt(query.name));
  }
  return queries;
}

std::vector<std::pair<Node, double>> load_node_values(const std::string& path, const Graph& graph,
                                                      const ReadOptions& read, const Note& note) {
  return detail::read_node_values(path, graph, read, note);
}

}  // namespace pagerank
