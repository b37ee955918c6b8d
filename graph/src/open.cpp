#include "graph/src/open.hpp"

#include <algorithm>
#include <filesystem>

#include "graph/src/store/sqlite_store.hpp"
#include "graph/src/store/stripe_file.hpp"
#include "graph/src/store/stripe_format.hpp"
#include "graph/src/text/escape.hpp"
#include "graph/src/text/numbers.hpp"
#include "graph/src/text/parsers.hpp"

namespace pagerank {
namespace detail {
namespace {

std::string extension_of(const std::string& path) {
  std::filesystem::path name = lower_case(path);
  if (name.extension() == ".gz" || name.extension() == ".zst") name.replace_extension();
  return name.extension().string();
}

std::optional<Stored> open_stored(const std::shared_ptr<File>& file, const std::string& path,
                                  const BuildOptions& build) {
  if (path == "-" || !file->regular()) return std::nullopt;
  std::string magic(std::min<std::uint64_t>(file->size(), 16), '\0');
  file->read(0, std::as_writable_bytes(std::span(magic)));
  if (magic.starts_with(std::string_view(kStripeMagic.data(), 6)) || path.ends_with(".stripes")) {
    return open_stripe_file(file);
  }
  if (magic.starts_with("SQLite format 3")) return open_database({path, path, false}, build);
  if (path.ends_with(".sqlite")) fail<InputError>("{}: not a SQLite database", path);
  return std::nullopt;
}

void refuse_other_formats(TextInput& input, const std::string& extension) {
  const std::string start = lower_case(input.lines(kSampleBytes).substr(0, 4096));
  std::string_view rest = start;
  std::string_view line;
  while (!rest.empty() && (line.empty() || line[0] == '#' || line[0] == '%')) {
    line = trim(take_line(rest));
  }
  const auto holds = [&](const char* text) { return start.find(text) != std::string::npos; };
  const bool xml =
      line.starts_with("<?xml") || line.starts_with("<graphml") || line.starts_with("<gexf");
  const auto refuse = [&](const char* format, const char* reader) {
    fail<InputError>(
        "{}: {} is not supported; export an edge list as CSV from Gephi, or with "
        "NetworkX: nx.write_edgelist(nx.{}(FILE), 'edges.txt', data=False)",
        input.name(), format, reader);
  };
  if (xml && holds("<gexf")) refuse("GEXF", "read_gexf");
  if (xml || extension == ".graphml") refuse("GraphML", "read_graphml");
  if (extension == ".gml" || line.starts_with("graph [") || line.starts_with("graph[") ||
      ((line == "graph" || line.starts_with("creator ")) && holds("["))) {
    refuse("GML", "read_gml");
  }
  if (line.starts_with("*vertices") || line.starts_with("*network")) refuse("Pajek", "read_pajek");
  if (line.starts_with("<!doctype html") || line.starts_with("<html")) {
    fail<InputError>("{}: this is a web page, not a graph; download the file again", input.name());
  }
  if (start.starts_with("# source\tout-degree")) {
    fail<InputError>("{}: triplets are for people to read; write .stripes instead", input.name());
  }
  if (extension == ".json" || line.starts_with("{\"") || line == "{") {
    fail<InputError>("{}: JSON is not supported; export an edge list as CSV", input.name());
  }
  if (start.find('\0') != std::string::npos) {
    fail<InputError>("{}: this is binary data, not a graph in a known format", input.name());
  }
}

InputFormat detect_format(TextInput& input, const std::string& extension) {
  refuse_other_formats(input, extension);
  std::string_view sample = input.lines(kSampleBytes);
  Record record;
  while (!sample.empty()) {
    std::string_view line = trim(take_line(sample));
    if (line.empty() || line == "c" || line.starts_with("c ") || line.starts_with("c\t")) continue;
    if (!record.take(line, kWhitespace)) break;
    if (lower_case(record[0]).ends_with("%matrixmarket")) return InputFormat::mtx;
    if (record[0] == "p" && record.size() == 4 && !looks_numeric(record[1]) &&
        parse_whole_number(record[2]) && parse_whole_number(record[3])) {
      return InputFormat::dimacs;
    }
    break;
  }
  if (sample.empty() && record.size() == 0) return InputFormat::edges;
  if (extension == ".adjlist" || extension == ".adj") return InputFormat::adjacency;
  if (extension == ".mtx") return InputFormat::mtx;
  if (extension == ".graph" || extension == ".metis") return InputFormat::metis;
  return extension == ".gr" || extension == ".dimacs" ? InputFormat::dimacs : InputFormat::edges;
}

std::pair<const char*, void (*)(const Parsing&)> parser_for(InputFormat format) {
  switch (format) {
    case InputFormat::adjacency:
      return {"adjacency list", parse_adjacency};
    case InputFormat::mtx:
      return {"Matrix Market", parse_matrix_market};
    case InputFormat::metis:
      return {"METIS", parse_metis};
    case InputFormat::dimacs:
      return {"DIMACS", parse_dimacs};
    default:
      return {"edge list", parse_edge_list};
  }
}

void read_text(const std::shared_ptr<File>& file, const std::string& path,
               const BuildOptions& build, Opened& opened) {
  const ReadOptions& read = opened.options;
  Collector collector(build, read.weights);
  {
    TextInput input(file, read.encoding);
    const InputFormat format = read.format == InputFormat::automatic
                                   ? detect_format(input, extension_of(path))
                                   : read.format;
    const auto parser = parser_for(format);
    opened.format = parser.first;
    const bool numbered = format != InputFormat::edges && format != InputFormat::adjacency;
    if (numbered &&
        (read.ids == Ids::names || read.header || !read.columns.empty() || read.separator != 0)) {
      fail<OptionError>("{}: --ids=names, --header, --columns and --separator do not apply to {}",
                        opened.name, opened.format);
    }
    input.locating_errors([&] { parser.second({input, read, build, collector, opened.notes}); });
  }
  if (const std::string nodes = nodes_file_for(path, read); !nodes.empty()) {
    TextInput input(File::open(nodes), read.encoding);
    input.locating_errors([&] { parse_node_list({input, read, build, collector, opened.notes}); });
  }
  opened.input =
      std::move(collector).finish({read.count_duplicates, read.drop_self_loops}, opened.name);
}

void check_stored_options(const Stored& stored, const ReadOptions& read) {
  if (read.format != InputFormat::automatic || read.ids != Ids::automatic || read.header ||
      !read.columns.empty() || read.separator != 0 || read.undirected || read.count_duplicates ||
      read.drop_self_loops || !read.nodes_file.empty()) {
    fail<OptionError>("{}: reader flags apply to text; give them to `pagerank convert`",
                      stored.name);
  }
  if (read.weights && !stored.shape.weighted) {
    fail<InputError>("{}: it has no weights; convert the text again with --weights", stored.name);
  }
}

}  // namespace

std::string nodes_file_for(const std::string& path, const ReadOptions& read) {
  if (!read.nodes_file.empty() || !path.ends_with(".e")) return read.nodes_file;
  const std::string beside = path.substr(0, path.size() - 1) + "v";
  return std::filesystem::exists(beside) ? beside : "";
}

Opened open_graph(const std::string& path, const ReadOptions& read, const BuildOptions& build) {
  const auto file = File::open(path);
  Opened opened{.input{}, .name = file->name(), .format{}, .notes{}, .options = read};
  if (auto stored = open_stored(file, path, build)) {
    check_stored_options(*stored, read);
    opened.format = stored->kind == Storage::file ? "stripe file" : "SQLite store";
    opened.input = input_of(*std::move(stored));
  } else {
    read_text(file, path, build, opened);
  }
  return opened;
}

std::pair<std::uint64_t, std::uint64_t> Opened::self_loops_and_duplicates() const {
  const auto* text = dynamic_cast<const EdgeRows*>(input.rows.get());
  const EdgeRows::Tally tally = text != nullptr ? text->tally() : EdgeRows::Tally{};
  return {tally.self_loops, tally.duplicates};
}

std::string Opened::summary(const Facts& facts) const {
  const Shape& shape = input.rows->shape();
  std::string line = fmt::format("{}: {}, {} {}nodes, {} {}edges, {} dead ends", name, format,
                                 shape.nodes, input.labels.named() ? "named " : "", facts.edges,
                                 shape.weighted ? "weighted " : "", facts.dead_ends);
  const auto [self_loops, duplicates] = self_loops_and_duplicates();
  if (duplicates != 0) {
    line += fmt::format("; duplicates {}: {}", options.count_duplicates ? "counted" : "merged",
                        duplicates);
  }
  if (self_loops != 0) {
    line += fmt::format("; self-loops {}: {}", options.drop_self_loops ? "dropped" : "kept",
                        self_loops);
  }
  for (const std::string& note : notes) line += "; " + note;
  return line;
}

Graph load(const std::string& path, const ReadOptions& read, const BuildOptions& build,
           Team& team) {
  const Opened opened = open_graph(path, read, build);
  Graph graph = assemble(opened.input, build, team);
  // In a team each process has seen the duplicates of its own share only.

  if (build.note && team.size() > 1 && !opened.input.stored) {
    opened.input.rows->for_each_chunk([](Rows&) {});
  }
  graph.matrix()->plan.note(opened.summary(graph.matrix()->facts));
  return graph;
}

}  // namespace detail

Graph load(const std::string& path, const ReadOptions& read, const BuildOptions& build) {
  return detail::load(path, read, build, detail::team_of_one());
}

}  // namespace pagerank
