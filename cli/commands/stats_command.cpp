#include "cli/commands/commands.hpp"
#include "cli/shared/json.hpp"

namespace pagerank::cli {
namespace {

class StatisticsPrinter {
 public:
  StatisticsPrinter(const Statistics& statistics, bool json, TextWriter& out)
      : statistics_(statistics), json_(json), out_(out) {}

  void print(bool per_node) const {
    const Counts& counts = statistics_.counts;
    const char* before = "{";
    const auto field = [&](std::string name, const auto& value) {
      if (json_) return out_.print("{}\n \"{}\": {}", std::exchange(before, ","), name, value);
      std::replace(name.begin(), name.end(), '_', ' ');
      out_.print("{:<22}{}\n", name, value);
    };
    field("nodes", counts.nodes);
    field("edges", counts.edges);
    field("nodes_with_out_links", counts.nodes - counts.dead_ends);
    field("dead_ends", counts.dead_ends);
    field("self_loops", statistics_.self_loops);
    field("duplicates", statistics_.duplicates);
    field("min_id", id(0));
    field("max_id", id(static_cast<Node>(counts.nodes - 1)));
    field("out_degree", text(statistics_.out_degree));
    field("in_degree", text(statistics_.in_degree));
    field("checksum", fmt::format("{0}{1:016x}{0}", json_ ? "\"" : "", counts.checksum));
    const Histograms& histograms = statistics_.histograms;
    if (per_node) {
      print_nodes();
    } else if (json_) {
      field("histograms", dump(json_of(histograms)));
    } else {
      field("nodes_by_out_degree", text(histograms.out_degree));
      field("nodes_by_in_degree", text(histograms.in_degree));
      field("links_by_length", text(histograms.link_length));
    }
    if (json_) out_.print("\n}}\n");
  }

 private:
  [[nodiscard]] std::string text(const Statistics::Degrees& degrees) const {
    return fmt::format(fmt::runtime(json_ ? R"({{"min": {}, "median": {}, "mean": {}, "max": {}}})"
                                          : "min {}, median {}, mean {:.2f}, max {}"),
                       degrees.min, degrees.median, degrees.mean, degrees.max);
  }

  [[nodiscard]] std::string id(Node node) const {
    std::string given = statistics_.id(node);
    if (!statistics_.named) return given;
    return json_ ? dump(given) : in_quotes(printable(given));
  }

  static std::string text(const Histogram& histogram) {
    std::string entries;
    for (std::size_t entry = 0; entry < histogram.size(); ++entry) {
      if (histogram[entry] == 0) continue;
      const std::uint64_t least = least_in_entry(entry);
      entries += fmt::format("{}{}{}: {}", entries.empty() ? "" : ", ", least,
                             least < 2 ? "" : fmt::format("-{}", 2 * least - 1), histogram[entry]);
    }
    return entries;
  }

  void print_nodes() const {
    out_.print("{}", json_ ? ",\n \"per_node\": [" : "\nnode\tout-degree\tin-degree\tout-links\n");
    statistics_.for_each_node([&](Node node, std::uint64_t in_degree, std::span<const Node> links) {
      if (json_) {
        out_.print(R"({}  {{"node": {}, "out_degree": {}, "in_degree": {}, "out_links": [)",
                   node == 0 ? "\n" : ",\n", id(node), links.size(), in_degree);
      } else {
        out_.print("{}\t{}\t{}\t", id(node), links.size(), in_degree);
      }
      const char* before = "";
      for (const Node link : links)
        out_.print("{}{}", std::exchange(before, json_ ? ", " : " "), id(link));
      out_.print("{}", json_ ? "]}" : "\n");
    });
    if (json_) out_.print("\n ]");
  }

  const Statistics& statistics_;
  bool json_;
  TextWriter& out_;
};

}  // namespace

ExitStatus stats_command(Process&, const Arguments& arguments, Settings& settings) {
  const bool json =
      parse_choice("--format", arguments.text("--format", "table"), "table|json") == 1;
  const Statistics statistics(file_source(settings.input, settings.read), settings.build);
  const OutputFile output("-");
  TextWriter out(*output.file());
  StatisticsPrinter(statistics, json, out).print(arguments.has("--per-node"));
  out.flush();
  return kDone;
}

}  // namespace pagerank::cli
