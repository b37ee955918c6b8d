// A METIS file has the counts of nodes and edges, and then a line of neighbours for each node.
#include "base/src/hash.hpp"
#include "formats/src/text/weights.hpp"
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

void parse_metis(const Parsing& parsing) {
  TextInput& input = parsing.input;
  Record record;
  if (!input.next_data(record)) return;
  const std::uint64_t nodes = parse_count(record[0], "nodes");
  const std::uint64_t edges = parse_count(record[1], "edges");
  // The three digits say whether the file has node sizes, node weights and edge weights.
  const std::uint64_t flags = record.size() > 2 ? parse_count(record[2], "format flags") : 0;
  const std::uint64_t node_weights = record.size() > 3 ? parse_count(record[3], "node weights") : 1;
  if (flags > 111 || flags % 10 > 1 || flags / 10 % 10 > 1 || node_weights > kLongestLine) {
    fail<LineError>("not a METIS header; for an edge list give " OPTION("--input-format=edges"));
  }
  const std::uint64_t skipped =
      flags / 100 + flags / 10 % 10 * std::max<std::uint64_t>(node_weights, 1);
  const bool weighted = flags % 10 == 1;
  if (parsing.options.weights && !weighted) fail<LineError>("the file has no edge weights");
  if (!parsing.options.weights && weighted) {
    parsing.reading.ignore_weights("edge weights");
  }
  declare_nodes(parsing.collector, nodes, nodes);  // Each node must have its line.

  const Dialect dialect{.last_id = nodes};
  std::uint64_t node = 0;
  std::uint64_t ends = 0;
  std::uint64_t loops = 0;
  std::uint64_t imbalance = 0;  // The hashes of an edge and its reverse cancel out.
  while (input.next(record)) {
    if (record.comment() || (node >= nodes && record.size() == 0)) continue;
    if (++node > nodes) {
      fail<LineError>(
          "more lines than the {} nodes that a METIS header declares; for an edge list "
          "give " OPTION("--input-format=edges"),
          nodes);
    }
    for (std::size_t i = skipped; i < record.size(); i += weighted ? 2 : 1) {
      const std::uint64_t neighbour = parse_id(record[i], dialect).number;
      const double weight = weighted ? parse_weight(record[i + 1], parsing.options.decimal) : 1;
      parsing.collector.add_edge(node, neighbour, weight, false);
      ++ends;
      loops += neighbour == node ? 1 : 0;
      imbalance += hash_edge(node, neighbour) - hash_edge(neighbour, node);
    }
  }
  // A node without edges has an empty line, and editors drop those at the end of a file. So missing
  // lines are an error only if they outnumber the lines that were read.
  if (nodes - node > node) check_count(input, "node lines", nodes, node);
  // Writers differ in how they count a self-loop, and some count each end as an edge.
  const std::uint64_t twice = 2 * std::min<std::uint64_t>(edges, INT64_MAX);
  const bool counts_ends = ends == edges && (imbalance == 0 || node == nodes);
  if (!counts_ends && ends / 2 != edges && ends - loops != twice)
    check_count(input, "edge ends", twice, ends + loops);
  if (imbalance == 0) return parsing.reading.note("undirected, as METIS is");
  if (parsing.options.undirected) return parsing.collector.mirror_all();
  parsing.reading.warn(
      "METIS is undirected, but some edges lack their reverse, and so lead one way only; " OPTION(
          "--undirected") " adds it");
}

}  // namespace

extern const TextFormat kMetis{
    .name = "metis", .title = "METIS", .extensions = " .graph .metis ", .parse = parse_metis};

}  // namespace pagerank::detail
