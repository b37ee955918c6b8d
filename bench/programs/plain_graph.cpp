#include "bench/programs/plain_graph.hpp"

#include <sys/stat.h>

#include <numeric>

#include "cli/shared/run.hpp"

namespace pagerank::cli {
namespace {

/// `for_each_edge(visit)` calls `visit(source, target, weight or null)`.
template <class ForEachEdge>
void write_renumbered(std::uint64_t nodes, ForEachEdge for_each_edge, const std::string& path) {
  std::vector<Node> new_ids(nodes);
  for_each_edge([&](Node from, Node to, const double*) { new_ids[from] = new_ids[to] = 1; });
  std::exclusive_scan(new_ids.begin(), new_ids.end(), new_ids.begin(), Node{0});
  OutputFile output(path);
  TextWriter out(*output.file());
  for_each_edge([&](Node from, Node to, const double* weight) {
    weight != nullptr ? out.print("{} {} {}\n", new_ids[from], new_ids[to], *weight)
                      : out.print("{} {}\n", new_ids[from], new_ids[to]);
  });
  out.flush();
  output.commit();
  chmod(path.c_str(), 0444);  // No program may change what the next one reads.
}

}  // namespace

BuildOptions resources_of(const BuildOptions& build) {
  return {.memory = build.memory,
          .threads = build.threads,
          .work_dir = build.work_dir,
          .progress = build.progress};
}

PlainGraph write_plain_graph(const Settings& settings, const std::string& path) {
  Settings own = settings;
  const BuildOptions& build = own.build = resources_of(settings.build);
  const GraphMaker maker(own);
  PlainGraph plain{path, {}, false};
  std::optional<Graph> weighted;
  // A stored graph keeps its weights without being asked, and only a built graph shows them.
  if (!settings.input.empty() || !settings.like.empty()) weighted = maker.build();
  plain.weighted = weighted && weighted->weighted();
  if (plain.weighted) {
    const SparseRows rows = to_rows(*weighted, build);
    write_renumbered(
        rows.starts.size() - 1,
        [&](auto visit) {
          for (Node node = 0; node + std::size_t{1} < rows.starts.size(); ++node) {
            for (auto edge = rows.starts[node]; edge < rows.starts[node + 1]; ++edge)
              visit(node, rows.targets[edge], &rows.weights[edge]);
          }
        },
        path);
  } else {
    weighted.reset();
    const Statistics graph(maker.source(), build);
    write_renumbered(
        graph.counts.nodes,
        [&](auto visit) {
          graph.for_each_node([&](Node node, std::uint64_t, std::span<const Node> out_links) {
            for (const Node target : out_links) visit(node, target, nullptr);
          });
        },
        path);
  }
  weighted.reset();
  if (File::open(path)->size() == 0) throw InputError("--program needs a graph that has edges");
  plain.counts = Statistics(file_source(path, plain.reading()), build).counts;
  return plain;
}

}  // namespace pagerank::cli
