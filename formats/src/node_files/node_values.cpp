// Reads a value for some nodes: a personalization, start ranks, or where dead ends lead.
#include "formats/src/node_files/node_values.hpp"

#include <algorithm>

#include "formats/src/node_files/value_reader.hpp"
#include "formats/src/text/weights.hpp"
#include "graph/src/matrix/tell.hpp"

namespace pagerank {
namespace detail {

std::optional<Node> find_written(const Graph& graph, std::string_view id) {
  return find_written([&](std::string_view bare) { return graph.find(bare); }, id);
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
  using namespace detail;
  ValueReader reader(
      path, read, ValueReader::Writer::user, [&](std::string_view id) { return graph.find(id); },
      graph.id(0));
  const std::string& name = reader.name();
  if (reader.header_line() != 0)
    tell(note, fmt::format("{}: header on line {} skipped", name, reader.header_line()));
  std::vector<std::pair<Node, double>> values;
  UnknownIds unknown(read);
  reader.read([&](const ValueLine& line) {
    if (!line.node) return unknown.meet(line.id);
    values.emplace_back(*line.node, parse_weight(line.value, line.decimal, "value"));
  });
  if (values.empty() && unknown.any())
    fail<InputError>("{}: none of its ids is in the graph", name);
  unknown.tell_count(note, name);
  if (all_zero(values))
    fail<InputError>("{}: {}", name, values.empty() ? "it is empty" : "all values are zero");
  return values;
}

}  // namespace pagerank
