#include <fmt/core.h>

#include <map>

#include "base/src/output_file.hpp"
#include "base/src/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/shared/report.hpp"
#include "formats/src/open.hpp"

namespace pagerank::cli {
namespace {

using detail::Range;
using detail::Rows;

class DegreeSummary {
 public:
  void add(std::uint32_t degree) { ++nodes_by_degree_[degree]; }

  [[nodiscard]] std::string text(std::uint64_t nodes, std::uint64_t edges, bool json) const {
    const double median = (nth((nodes - 1) / 2) + nth(nodes / 2)) / 2;
    const double mean = static_cast<double>(edges) / static_cast<double>(nodes);
    return fmt::format(fmt::runtime(json ? R"({{"min": {}, "median": {}, "mean": {}, "max": {}}})"
                                         : "min {}, median {}, mean {:.2f}, max {}"),
                       nth(0), median, mean, nth(nodes - 1));
  }

 private:
  [[nodiscard]] double nth(std::uint64_t place) const {
    auto entry = nodes_by_degree_.begin();
    for (; place >= entry->second; ++entry) place -= entry->second;
    return entry->first;
  }

  std::map<std::uint32_t, std::uint64_t> nodes_by_degree_;
};

class Statistics {
 public:
  Statistics(const detail::Opened& opened, bool json)
      : opened_(opened),
        rows_(*opened.input.rows),
        nodes_(rows_.shape().nodes),
        json_(json),
        in_degrees_(nodes_) {
    std::vector<double> out_weights;
    std::vector<Node> sorted;
    rows_.for_each_chunk([&](Rows& rows) {
      facts_ += survey(rows, out_weights);
      rows.for_each([&](Node source, Range row) {
        out_degrees_.add(static_cast<std::uint32_t>(row.size()));
        sorted.assign(rows.destinations.data() + row.begin, rows.destinations.data() + row.end);
        for (const Node destination : sorted) ++in_degrees_[destination];
        if (!opened.input.stored) return;
        tally_.self_loops += std::count(sorted.begin(), sorted.end(), source);
        std::sort(sorted.begin(), sorted.end());
        tally_.duplicates += sorted.end() - std::unique(sorted.begin(), sorted.end());
      });
    });
    opened.input.check(facts_);
    if (!opened.input.stored) tally_ = opened.tally();
  }

  [[nodiscard]] const detail::Facts& facts() const { return facts_; }

  void print(detail::TextWriter& out, bool per_node) const {
    DegreeSummary in_degrees;
    for (const std::uint32_t degree : in_degrees_) in_degrees.add(degree);
    const char* before = "{";
    const auto field = [&](std::string name, const auto& value) {
      if (json_) return out.print("{}\n \"{}\": {}", std::exchange(before, ","), name, value);
      std::replace(name.begin(), name.end(), '_', ' ');
      out.print("{:<22}{}\n", name, value);
    };
    field("nodes", nodes_);
    field("edges", facts_.edges);
    field("nodes_with_out_links", nodes_ - facts_.dead_ends);
    field("dead_ends", facts_.dead_ends);
    field("self_loops", tally_.self_loops);
    field("duplicates", tally_.duplicates);
    field("min_id", id(0));
    field("max_id", id(nodes_ - 1));
    field("out_degree", out_degrees_.text(nodes_, facts_.edges, json_));
    field("in_degree", in_degrees.text(nodes_, facts_.edges, json_));
    field("checksum", fmt::format("{0}{1:016x}{0}", json_ ? "\"" : "", facts_.checksum));
    if (per_node) print_nodes(out);
    if (json_) out.print("\n}}\n");
  }

 private:
  [[nodiscard]] std::string id(std::uint64_t node) const {
    std::string text = opened_.input.labels.id(node);
    if (!opened_.input.labels.named()) return text;
    return json_ ? json_string(text) : detail::in_quotes(detail::printable(text));
  }

  void print_nodes(detail::TextWriter& out) const {
    out.print("{}", json_ ? ",\n \"per_node\": [" : "\nnode\tout-degree\tin-degree\tout-links\n");
    rows_.for_each_chunk([&](Rows& rows) {
      rows.for_each([&](Node source, Range row) {
        const auto links = rows.destinations.span().subspan(row.begin, row.size());
        std::sort(links.begin(), links.end());
        if (json_) {
          out.print(R"({}  {{"node": {}, "out_degree": {}, "in_degree": {}, "out_links": [)",
                    source == 0 ? "\n" : ",\n", id(source), row.size(), in_degrees_[source]);
        } else {
          out.print("{}\t{}\t{}\t", id(source), row.size(), in_degrees_[source]);
        }
        const char* before = "";
        for (const Node link : links)
          out.print("{}{}", std::exchange(before, json_ ? ", " : " "), id(link));
        out.print("{}", json_ ? "]}" : "\n");
      });
    });
    if (json_) out.print("\n ]");
  }

  const detail::Opened& opened_;
  const detail::RowSource& rows_;
  std::uint64_t nodes_;
  bool json_;
  std::vector<std::uint32_t> in_degrees_;
  DegreeSummary out_degrees_;
  detail::Facts facts_;
  detail::EdgeRows::Tally tally_;
};

}  // namespace

ExitStatus stats_command(Process& process, const Arguments& arguments, Settings& settings) {
  const bool json =
      parse_choice("--format", arguments.text("--format", "table"), "table|json") == 1;
  const detail::Opened opened = detail::open_graph(settings.input, settings.read, settings.build);
  const detail::Shape& shape = opened.input.rows->shape();
  detail::data_budget(
      settings.build,
      std::max(shape.reading_bytes, shape.nodes * 4 + shape.held_bytes + shape.worker_bytes +
                                        shape.chunk_edges * 24 + detail::kMiB));
  const Statistics statistics(opened, json);
  process.console.note(opened.summary(statistics.facts()));
  const detail::OutputFile output("-");
  detail::TextWriter out(*output.file());
  statistics.print(out, arguments.has("--per-node"));
  out.flush();
  return kDone;
}

}  // namespace pagerank::cli
