#include "bench/table.hpp"

#include "cli/rank_writer.hpp"

namespace pagerank::cli {

Table::Table(const detail::File& file, std::span<const Case> cases)
    : file_(file), top_nodes_(detail::File::scratch(cases.front().settings.build.work_dir)) {
  for (const Case& entry : cases) {
    graph_width_ = std::max(graph_width_, graph_label(entry.settings).size());
  }
}

void Table::add_row(const Case& measured, const RunResult& run) {
  keep_top_nodes(run);
  detail::TextWriter out(file_);
  const auto row = [&](const auto& graph, const auto&... cells) {
    std::string line = fmt::format("{:<{}}  ", graph, graph_width_);
    line += fmt::format("{:<12} {:>6} {:>10} {:>10} {:>9} {:>5} {:>8} {:>8}  {:<8} {}", cells...);
    out.print("{}\n", line.substr(0, line.find_last_not_of(' ') + 1));
  };
  if (!std::exchange(has_heading_, true)) {
    row("graph", "method", "blocks", "build", "solve", "top-K", "iter", "ns/edge", "peak MiB",
        "verified", "");
  }
  const bool gave_up = !run.converged && run.settings.solve.iterations == 0;
  row(graph_label(run.settings), name_of(run.settings.build.method), run.blocks,
      human_seconds(run.build.median()), human_seconds(run.solve.median()),
      human_seconds(run.top_k.median()), run.residuals.size(),
      run.facts.edges == 0 ? "-" : fmt::format("{:.2f}", 1e9 / run.edges_per_second()),
      fmt::format("{:.1f}", static_cast<double>(run.peak_rss_bytes) / detail::kMiB),
      run.verification && run.verification->verified ? "yes" : "NO",
      measured.varied + (gave_up ? " (not converged)" : ""));
  out.flush();
}

void Table::keep_top_nodes(const RunResult& run) {
  const double beta = run.settings.solve.beta;
  if (run.top.empty() || !kept_.emplace(run.facts.checksum, run.nodes, beta).second) return;
  detail::TextWriter out(*top_nodes_);
  out.print("\nTop {} of {} ({} edges, beta {})\n", run.top.size(), graph_label(run.settings),
            run.facts.edges, beta);
  out.flush();
  RankWriter writer(*top_nodes_, RankFormat::table, run, "");
  for (const TopEntry& entry : run.top) writer.add(entry);
  writer.finish();
}

}  // namespace pagerank::cli
