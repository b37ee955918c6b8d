#include "formats/src/read_text.hpp"

#include <filesystem>

#include "formats/src/packing/decompress.hpp"
#include "formats/src/table_parsing/twins.hpp"
#include "formats/src/text_format.hpp"
#include "formats/src/webgraph.hpp"
#include "formats/src/workbooks/workbook.hpp"

namespace pagerank::detail {
namespace {

/// Looks for a line like "graph.NAME.directed = false".
bool ldbc_says_undirected(TextInput& properties, const std::string& graph_path) {
  const std::string own_key = "." + std::filesystem::path(graph_path).stem().string() + ".directed";
  bool undirected = false;
  for_each_line(properties, [&](std::string_view line) {
    const std::size_t equals = line.find_first_of("=:");
    const std::string_view key = trim(line.substr(0, equals));
    if (line.starts_with('#') || !key.ends_with("directed")) return true;
    undirected = lower_case(trim(line.substr(equals + 1))) == "false";
    return !key.ends_with(own_key);
  });
  return undirected;
}

class TextReader {
 public:
  TextReader(const std::shared_ptr<File>& file, const std::string& path, ReadOptions read,
             const BuildOptions& build)
      : collector_(build, read.weights),
        read_(std::move(read)),
        build_(build),
        download_(file, path, build),
        titles_(build) {}

  Opened run() && {
    const std::string path = read_graph();
    auto nodes = read_.nodes_file.empty() ? companion(path, "v")
                                          : open_content(read_.nodes_file, build_, Holding::nodes);
    const bool has_node_list = nodes.has_value();
    if (nodes) parse(*std::move(nodes), parse_node_list);
    const std::uint64_t count = collector_.number(opened_.name).nodes;
    Reading& reading = opened_.reading;
    if (!has_node_list && reading.listed_nodes != 0 && reading.length_with_nameless == 0 &&
        count > reading.listed_nodes) {
      reading.warn("its edges name nodes that it does not list: {}", count - reading.listed_nodes);
    }
    if (count < reading.length_with_nameless) {
      reading.warn("nodes that have no \"id\" and no edge, and so are left out: {}",
                   reading.length_with_nameless - count);
    }
    if (std::string twins = warning_of_twins(collector_.number({}).labels, count,
                                             collector_.threads(), collector_.spare_bytes());
        !twins.empty())
      reading.warn("{}", twins);
    if (reading.possible_header != 0 && collector_.first_edge_stands_alone()) {
      reading.warn("line {} is taken as an edge, but no other row has its names; " OPTION(
                       "--header") " skips it",
                   reading.possible_header);
    }
    apply_titles();
    if (this_team()->size() > 1 && !collector_.holds_a_part()) {
      reading.note(
          "every process reads all of this text, so converting it first is faster (`pagerank "
          "convert`)");
    }
    if (const auto edge = collector_.first_edge(); edge && !reading.first_edge) {
      const Labels& labels = collector_.number({}).labels;
      reading.first_edge = {labels.id(edge->source), labels.id(edge->destination)};
    }
    if (!reading.unused_weights.empty()) tell(read_.unused_weights, reading.unused_weights);
    if (read_.reverse) collector_.reverse();
    if (read_.reverse && reading.first_edge)
      std::swap(reading.first_edge->first, reading.first_edge->second);
    opened_.input =
        std::move(collector_).finish({read_.count_duplicates, read_.drop_self_loops}, opened_.name);
    return std::move(opened_);
  }

 private:
  template <class Parse>
  void parse(Content content, Parse parse_with) {
    const std::shared_ptr<const Origin> origin = content.origin;
    TextInput input(std::move(content), read_.encoding);
    input.progress = build_.progress;
    input.locating_errors([&] {
      parse_with(Parsing{input, read_, collector_, titles_, opened_.reading});
    });
    take_doubts(*origin);
  }

  void take_doubts(const Origin& origin) {
    if (!origin.doubt.empty()) opened_.reading.warn("{}", origin.doubt);
  }

  void check_flags(InputFormat chosen) {
    const TextFormat& format = text_format(chosen);
    opened_.format = format.title;
    const bool takes_columns = format.free_form || chosen == InputFormat::json;
    if ((!takes_columns && !read_.columns.empty()) ||
        (!format.free_form && (read_.ids == Ids::names || read_.header || read_.separator != 0 ||
                               read_.comment_marks || read_.skip_missing))) {
      fail<OptionError>("{}: {}, {}, {}{}, {} and {} do not apply to {}", opened_.name,
                        OPTION("--ids=names"), OPTION("--header"),
                        takes_columns ? "" : OPTION("--columns") ", ", OPTION("--separator"),
                        OPTION("--comments"), OPTION("--skip-missing"), opened_.format);
    }
    if (!read_.weight_name.empty() && !format.free_form && !format.has_attributes)
      fail<OptionError>("{}: weights have no names in {}; give just " OPTION("--weights"),
                        opened_.name, opened_.format);
  }

  /// Returns false if the graph is in another format.
  bool read_webgraph(const Content& graph) {
    const bool may_be =
        read_.format == InputFormat::automatic || read_.format == InputFormat::webgraph;
    if (!may_be || !graph.path.ends_with(".graph")) return false;
    auto properties =
        download_.open_beside(graph.path.substr(0, graph.path.rfind('.')) + ".properties");
    bool is_webgraph = false;
    if (!properties) return false;
    parse(*std::move(properties), [&](const Parsing& parsing) {
      is_webgraph = describes_webgraph(parsing.input);
      if (!is_webgraph) return;
      check_flags(InputFormat::webgraph);
      parse_webgraph(parsing, graph);
      take_doubts(*graph.origin);
    });
    return is_webgraph;
  }

  [[nodiscard]] std::optional<Content> companion(const std::string& path,
                                                 const char* extension) const {
    const std::string beside = ldbc_companion(path, extension);
    return beside.empty() ? std::nullopt : download_.open_beside(beside);
  }

  /// Reads the graph's own file, and returns its path.
  std::string read_graph() {
    Content content = open_text(download_, read_.member, Holding::edges, build_);
    std::string path = content.path;
    opened_.name = content.name;
    if (read_webgraph(content)) return path;
    if (auto properties = companion(path, "properties")) {
      parse(*std::move(properties), [&](const Parsing& parsing) {
        if (!ldbc_says_undirected(parsing.input, path)) return;
        read_.undirected = true;
        parsing.reading.note("undirected, as {} says", parsing.input.name());
      });
    }
    parse(std::move(content), [&](const Parsing& parsing) {
      const InputFormat chosen = read_.format == InputFormat::automatic
                                     ? detect_format(parsing.input, read_)
                                     : read_.format;
      check_flags(chosen);
      text_format(chosen).parse(parsing);
    });
    return path;
  }

  void apply_titles() {
    const bool has_table = !read_.labels_file.empty();
    if (!has_table && !titles_.used_as_listed()) return;
    if (has_table)
      parse(open_content(read_.labels_file, build_, Holding::labels), parse_title_table);
    const Titles::TitleCounts outcome = titles_.apply(collector_);
    Reading& reading = opened_.reading;
    if (!outcome.applied) return reading.note("labels ignored, as most of them repeat");
    if (has_table && outcome.titled == 0)
      fail<InputError>("{}: it has a title for no node of the graph", read_.labels_file);
    if (has_table) {
      reading.note("named by {}", read_.labels_file);
    } else {
      reading.note("named by their labels (" OPTION("--no-labels") " keeps the ids)");
    }
    if (const std::uint64_t untitled = collector_.number({}).nodes - outcome.titled; untitled != 0)
      reading.note("nodes without a label, which keep their id: {}", untitled);
    if (outcome.repeated != 0)
      reading.note("nodes that share a label, which get their id behind it: {}", outcome.repeated);
  }

  Collector collector_;
  ReadOptions read_;
  const BuildOptions& build_;
  Download download_;
  Titles titles_;
  Opened opened_;
};

}  // namespace

std::string ldbc_companion(const std::string& path, const char* extension) {
  const std::string plain = unpacked_name(path);
  return plain.ends_with(".e") ? plain.substr(0, plain.size() - 1) + extension : "";
}

Opened read_text(const std::shared_ptr<File>& file, const std::string& path,
                 const ReadOptions& read, const BuildOptions& build) {
  return TextReader(file, path, read, build).run();
}

}  // namespace pagerank::detail
