// Reads many personalizations: a list of ids, or a table of queries, ids and values.
#include <algorithm>
#include <unordered_map>

#include "formats/src/node_files/node_values.hpp"
#include "formats/src/text/sample.hpp"
#include "formats/src/text/weights.hpp"
#include "formats/src/workbooks/workbook.hpp"
#include "graph/src/matrix/tell.hpp"

namespace pagerank {
namespace detail {
namespace {

/// Reads an id a line, and makes a query of each. A line is taken whole where it can be, as a name
/// may hold spaces or commas.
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
      if (!is_utf8(id)) UnknownIds({}).meet(id);
      fail<LineError>("unknown id {}: it is not in the graph, so its query has no seed",
                      excerpt(id));
    } else {
      fail<LineError>("{} is no id of the graph, nor a query, an id and a value", excerpt(id));
    }
    first = false;
  }
  return queries;
}

struct QueryColumns {
  std::size_t query = 0;
  std::size_t id = 1;
  std::size_t value = 2;
  std::size_t count = 3;
};

/// Returns the columns if the row is a header that names the query, the id and the value.
std::optional<QueryColumns> named_query_columns(const SampleRow& row) {
  const auto query = find_column(row, " query queryid ");
  const auto id = find_column(row, kIdNames);
  const auto value = find_column(row, kValueNames);
  if (!query || !id || !value) return std::nullopt;
  return QueryColumns{*query, *id, *value, row.fields.size()};
}

std::vector<Query> read_query_rows(TextInput& input, const Syntax& syntax, QueryColumns columns,
                                   DecimalMark decimal, const Graph& graph, UnknownIds& unknown) {
  std::vector<Query> queries;
  std::unordered_map<std::string, std::size_t> places;
  for (Record record; input.next(record, syntax);) {
    const auto node = find_written(graph, record[columns.id]);
    const std::string_view name = record[columns.query];
    const std::string_view value = record[columns.value];
    if (record.comment() && node && looks_numeric(value) && record[0].size() > 1) {
      fail<LineError>("is {} a query or a comment? Put it in quotes, or a space after its mark",
                      excerpt(record[0]));
    }
    if (!record.has_data()) continue;
    if (record.size() > columns.count || name.empty() || value.empty())
      fail<LineError>("expected a query, an id and a value, not {}", excerpt(record.line()));
    if (!node) unknown.meet(record[columns.id]);
    if (!is_utf8(name))
      fail<LineError>("the query is not UTF-8; give the file's " OPTION("--encoding"));
    const auto [place, is_new] = places.try_emplace(std::string(name), queries.size());
    if (is_new) queries.push_back({place->first, {}});
    if (node)
      queries[place->second].values.emplace_back(
          *node, parse_weight(value, record.mark_of(columns.value, decimal), "value"));
  }
  return queries;
}

std::vector<Query> read_queries(TextInput& input, const Graph& graph, const ReadOptions& options,
                                const Note& note) {
  const Syntax syntax = choose_syntax(input, {});
  const auto rows = sample_rows(input, syntax);
  const auto has_value = [](const SampleRow& row) { return looks_numeric(row[2]); };
  const auto named = rows.empty() ? std::nullopt : named_query_columns(rows[0]);
  std::string_view sample = input.lines(0);
  if (!named && (graph.find(trim(take_line(sample))) || std::ranges::none_of(rows, has_value)))
    return read_seeds(input, graph, note);
  if (!named && !has_value(rows[0]))
    input.refuse(rows[0].line,
                 "this row has no value; a header names the columns query, id and value");
  if (named) skip_through(input, rows[0], syntax);
  const QueryColumns columns = named.value_or(QueryColumns{});
  const DecimalMark decimal = settle_decimal(options.decimal, rows, columns.value);
  UnknownIds unknown(options);
  std::vector<Query> queries = read_query_rows(input, syntax, columns, decimal, graph, unknown);
  unknown.tell_count(note, input.name());
  return queries;
}

}  // namespace
}  // namespace detail

std::vector<Query> load_queries(const std::string& path, const Graph& graph,
                                const ReadOptions& read, const Note& note) {
  using namespace detail;
  TextInput input(open_content(path, {.progress = read.progress}), read.encoding);
  std::vector<Query> queries;
  input.locating_errors([&] { queries = read_queries(input, graph, read, note); });
  if (queries.empty()) fail<InputError>("{}: it is empty", input.name());
  for (const Query& query : queries) {
    if (query.values.empty())
      fail<InputError>("{}: no id of the query {} is in the graph", input.name(),
                       excerpt(query.name));
    if (all_zero(query.values))
      fail<InputError>("{}: all values of the query {} are zero", input.name(),
                       excerpt(query.name));
  }
  return queries;
}

}  // namespace pagerank
