#include "bench/table.hpp"

#include "bench/likeness.hpp"
#include "cli/shared/caveats.hpp"
#include "cli/shared/prose.hpp"
#include "cli/shared/rank_writer.hpp"

namespace pagerank::cli {
namespace {

std::string remarks_on(const Measurement& measurement) {
  const RunResult& run = measurement.result();
  std::string remarks = measurement.measured().varied_text("kernel");
  if (!run.converged && run.settings.solve.iterations == 0) remarks += " (not converged)";
  if (is_rough(run.error_bound()))
    remarks += fmt::format(" (error up to {:.2g})", run.error_bound());
  for (const Caveat& caveat : caveats_of(run)) {
    if (!caveat.brief.empty()) remarks += fmt::format(" ({})", caveat.brief);
  }
  if (run.cache() == Cache::cold && run.work.sweeps != 0 && os::device_bytes_read()) {
    remarks += fmt::format(" (device: {} an iteration)",
                           human_bytes(run.work.device_bytes / run.work.sweeps));
  }
  return remarks.substr(remarks.starts_with(' ') ? 1 : 0);
}

/// Makes a table for each graph, with a node and its rank for each beta.
std::string best_side_by_side(std::span<const Measurement* const> runs) {
  std::vector<Group> graphs;
  for (const Measurement* run : runs) {
    const auto same = std::ranges::find_if(graphs, [&](const Group& group) {
      const Counts& counts = group[0]->result().counts;
      return counts.checksum == run->result().counts.checksum &&
             counts.nodes == run->result().counts.nodes;
    });
    (same != graphs.end() ? *same : graphs.emplace_back()).push_back(run);
  }
  std::string text;
  for (const Group& graph : graphs) {
    const RunResult& first = graph[0]->result();
    if (first.best.empty()) continue;
    std::vector<std::string> lines{"     #"};
    for (std::size_t place = 1; place <= first.best.size(); ++place)
      lines.push_back(fmt::format("{:>6}", place));
    for (const RunResult* run : one_for_each_beta(graph)) {
      std::vector<std::string> cells{fmt::format("beta {}", run->settings.solve.beta)};
      for (const auto& [id, rank] : run->best)
        cells.push_back(fmt::format("{:<11.6g} {}", rank, id.as_text()));
      const std::size_t width = std::ranges::max(cells, {}, &std::string::size).size();
      for (std::size_t line = 0; line < lines.size(); ++line)
        lines[line] += fmt::format("   {:<{}}", cells[line], width);
    }
    const bool is_cut = std::min(first.settings.top, first.counts.nodes) > first.best.size();
    text += fmt::format("\nTop {} of {} ({} edges), as rank and node{}\n", first.best.size(),
                        graph_label(first.settings), first.counts.edges,
                        is_cut ? "; the report has more" : "");
    for (const std::string& line : lines)
      text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

}  // namespace

ResultTable::ResultTable(const std::string& path, std::span<const Case> cases)
    : top_nodes_(File::scratch(cases.front().settings.build.work_dir)) {
  if (!path.empty()) file_ = OutputFile(path).file();
  for (const Case& entry : cases) {
    graph_width_ = std::max(graph_width_, graph_label(entry.settings).size());
    sweeps_beta_ |= entry.settings.solve.beta != cases.front().settings.solve.beta;
  }
}

void ResultTable::print(const std::function<void(const File&)>& write) {
  try {
    if (file_) write(*file_);
  } catch (const ClosedPipe&) {
    file_.reset();
  }
}

template <class... Cells>
void ResultTable::print_cells(const std::string& graph, const Cells&... cells) {
  std::string line = fmt::format("{:<{}}  ", graph, graph_width_);
  line += fmt::format("{:<12} {:>6} {:>10} {:>10} {:>9} {:>5} {:>8} {:>8}  {:<8} {:<6} {:>6}  {}",
                      cells...);
  line = line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  print([&](const File& file) { file.append(std::as_bytes(std::span(line))); });
}

void ResultTable::print_heading() {
  if (std::exchange(has_heading_, true)) return;
  print_cells("graph", "method", "blocks", "build", "solve", "top-K", "iter", "ns/edge", "peak MiB",
              "verified", "kernel", "tile", "");
}

void ResultTable::print_row(const Measurement& measurement) {
  const RunResult& run = measurement.result();
  print_heading();
  print_cells(graph_label(run.settings), name_of(run.settings.build.method), run.blocks,
              human_seconds(run.build.median()), human_seconds(run.solve.median()),
              human_seconds(run.top_k.median()), run.residuals.size(),
              run.counts.edges == 0 ? "-" : fmt::format("{:.2f}", 1e9 / run.edges_per_second()),
              mib_cell(run.peak_rss_bytes),
              !run.is_verified()            ? "NO"
              : is_rough(run.error_bound()) ? "rough"
                                            : "yes",
              run.kernel.empty() ? "-" : run.kernel,
              run.layout.tile_size == 0 ? "-" : std::to_string(run.layout.tile_size),
              remarks_on(measurement));
}

void ResultTable::keep_top_nodes(const RunResult& run, std::span<const TopEntry> top) {
  if (top.empty() || sweeps_beta_ || !kept_.emplace(run.counts.checksum, run.counts.nodes).second)
    return;
  TextWriter out(*top_nodes_);
  out.print("\nTop {} of {} ({} edges, beta {})\n", top.size(), graph_label(run.settings),
            run.counts.edges, run.settings.solve.beta);
  if (run.settings.original_nodes != 0)
    out.print("A lift numbers its nodes anew from 0, and the copies of a node tie.\n");
  out.flush();
  RankWriter writer(*top_nodes_, RankFormat::table, run, "");
  for (const TopEntry& entry : top) writer.add(entry);
  writer.finish();
}

void ResultTable::print_end(std::span<const Measurement* const> runs, const std::string& programs,
                            std::span<const std::string> findings) {
  std::string text;
  std::set<std::string> said;
  for (const Measurement* run : runs) {
    for (const Caveat& caveat : caveats_of(run->result())) {
      if (!said.insert(caveat.sentence).second) continue;
      text += wrapped(fmt::format(
          "{}: {}.", caveat.brief.empty() ? run->measured().name : caveat.brief, caveat.sentence));
    }
  }
  if (std::ranges::any_of(runs, [](auto* run) { return is_rough(run->result().error_bound()); })) {
    text += wrapped(
        "rough: the iteration was verified, but it stopped so early that the errors of all ranks "
        "may add up to the figure shown, where the ranks themselves add up to 1.");
  }
  if (!text.empty()) text.insert(0, "\nNotes\n");
  text += programs + "\nFindings\n";
  std::string asked;
  for (const std::string& finding : findings) {
    // A further answer to the same question does not repeat it.
    const std::string question = finding.substr(0, finding.find('?') + 1);
    const bool repeats = !question.empty() && std::exchange(asked, question) == question;
    text +=
        repeats ? " " + wrapped(finding.substr(question.size() + 1)).substr(1) : wrapped(finding);
  }
  if (sweeps_beta_) text += best_side_by_side(runs);
  print([&](const File& file) {
    file.append(std::as_bytes(std::span(text)));
    file.append_all_of(*top_nodes_);
  });
}

}  // namespace pagerank::cli
