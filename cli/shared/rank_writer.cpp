#include "cli/shared/rank_writer.hpp"

#include <fmt/compile.h>
#include <unistd.h>

namespace pagerank::cli {

RankWriter::RankWriter(const File& file, RankFormat format, const RunResult& run,
                       const std::string& command, bool has_queries)
    : out_(file), format_(format), run_(run), terminal_(isatty(file.descriptor()) != 0) {
  if (format == RankFormat::table)
    out_.print("{}{:>6}  {:<12}  {}\n", has_queries ? "query       " : "", "#", "rank", "node");
  if (format == RankFormat::csv) out_.print("{}id,rank\n", has_queries ? "query," : "");
  if (format == RankFormat::json) report_.emplace(file, command).begin_run(run);
}

void RankWriter::begin_query(const ShownId& name) {
  const std::string text = shown(name);
  query_ = format_ == RankFormat::table ? fmt::format("{:<12}", text)
                                        : text + (format_ == RankFormat::csv ? ',' : '\t');
  place_ = 0;
}

std::string RankWriter::shown(const ShownId& id) const {
  if (format_ == RankFormat::csv) return id.as_csv(terminal_);
  return format_ == RankFormat::tsv ? id.as_tsv() : id.as_text();
}

void RankWriter::append_line(std::string& text, std::uint64_t place, const TopEntry& entry) const {
  const std::string id = shown(entry.id);
  text += query_;
  if (format_ == RankFormat::table) {
    text += fmt::format("{:>6}  {:<12.6g}  {}\n", place, entry.rank, id);
  } else if (format_ == RankFormat::brackets) {
    text += fmt::format("[{}]   [{:.6g}]\n", id, entry.rank);
  } else {
    std::array<char, 32> rest{format_ == RankFormat::csv ? ',' : '\t'};
    text.append(id).append(rest.data(), fmt::format_to(&rest[1], FMT_COMPILE("{}\n"), entry.rank));
  }
}

void RankWriter::add(const TopEntry& entry) {
  if (report_) return report_->add_top(entry);
  std::string line;
  append_line(line, ++place_, entry);
  out_.print("{}", line);
}

void RankWriter::add(std::span<const RankedNode> nodes, const Graph& graph) {
  if (report_ || run_.settings.build.memory != 0) {
    for (const auto& [node, rank] : nodes) add({{graph, node}, rank});
    return;
  }
  out_.print_in_parallel(
      nodes.size(), graph.layout().threads, [&](std::size_t i, std::string& text) {
        append_line(text, place_ + i + 1, {{graph, nodes[i].node}, nodes[i].rank});
      });
  place_ += nodes.size();
}

void RankWriter::finish() {
  if (report_) {
    report_->end_run();
    report_->finish();
  }
  out_.flush();
}

}  // namespace pagerank::cli
