#include "graph/src/text/node_values.hpp"

#include "graph/src/text/dialect.hpp"
#include "graph/src/text/numbers.hpp"

namespace pagerank::detail {
namespace {

std::string_view without_brackets(std::string_view field) {
  const bool bracketed = field.starts_with('[') && field.ends_with(']');
  return bracketed ? field.substr(1, field.size() - 2) : field;
}

std::optional<Node> find_written(const Graph& graph, std::string_view id) {
  if (const auto node = graph.find(id)) return node;
  return graph.find(id.starts_with('\'') ? id.substr(1) : without_brackets(id));
}

}  // namespace

std::vector<std::pair<Node, double>> read_node_values(const std::string& path, const Graph& graph,
                                                      const ReadOptions& options) {
  TextInput input(File::open(path), options.encoding);
  const std::string_view sample = input.lines(kSampleBytes);
  const char separator = detect_separator(sample);
  const auto rows = sample_rows(sample, separator);
  const DecimalMark decimal =
      options.decimal == DecimalMark::automatic ? detect_decimal(rows, 1) : options.decimal;

  Record record;
  const bool header = !rows.empty() && !rows[0][1].empty() && !find_written(graph, rows[0][0]) &&
                      !looks_numeric(rows[0][0]) && !looks_numeric(without_brackets(rows[0][1]));
  if (header) input.next_data(record, separator);
  std::vector<std::pair<Node, double>> values;
  bool any_positive = false;
  input.locating_errors([&] {
    while (input.next_data(record, separator)) {
      if (record.size() > 2)
        fail<LineError>("expected an id and a value, not {}", excerpt(record.line()));
      const auto node = find_written(graph, record[0]);
      if (!node) fail<LineError>("unknown id {}: it is not in the graph", excerpt(record[0]));
      values.emplace_back(*node, parse_weight(without_brackets(record[1]), decimal, "value"));
      any_positive = any_positive || values.back().second > 0;
    }
  });
  if (!any_positive) {
    fail<InputError>("{}: {}", input.name(),
                     values.empty() ? "it is empty" : "all values are zero");
  }
  return values;
}

}  // namespace pagerank::detail
