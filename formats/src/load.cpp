// Opens a graph file of any kind: a stripe file, a SQLite store, or text for one of the parsers.
#include "formats/src/text_format.hpp"
#include "graph/src/assemble.hpp"
#include "graph/src/store/sqlite_store.hpp"
#include "graph/src/store/stripe_file.hpp"
#include "graph/src/store/stripe_format.hpp"

namespace pagerank {
namespace detail {
namespace {

/// A graph file, read but not laid out.
struct Opened {
  Input input;
  std::string name;
  std::string format;
  std::vector<std::string> notes;
  ReadOptions options;

  [[nodiscard]] std::string summary(const Facts& facts) const;
};

std::optional<Stored> open_stored(const std::shared_ptr<File>& file, const std::string& path,
                                  const BuildOptions& build) {
  if (path == "-" || !file->regular()) return std::nullopt;
  std::string magic(std::min<std::uint64_t>(file->size(), 16), '\0');
  file->read(0, std::as_writable_bytes(std::span(magic)));
  if (magic.starts_with(std::string_view(StripeHeader::kMagic.data(), 6)) ||
      path.ends_with(".stripes")) {
    return open_stripe_file(file);
  }
  if (magic.starts_with("SQLite format 3")) return open_database({path, path, false}, file, build);
  if (path.ends_with(".sqlite")) fail<InputError>("{}: not a SQLite database", path);
  return std::nullopt;
}

void read_text(const std::shared_ptr<File>& file, const std::string& path,
               const BuildOptions& build, Opened& opened) {
  const ReadOptions& read = opened.options;
  Collector collector(build, read.weights);
  {
    TextInput input(file, read.encoding);
    const TextFormat& format = text_format(
        read.format == InputFormat::automatic ? detect_format(input, path) : read.format);
    opened.format = format.title;
    if (!format.free_form &&
        (read.ids == Ids::names || read.header || !read.columns.empty() || read.separator != 0)) {
      fail<OptionError>("{}: --ids=names, --header, --columns and --separator do not apply to {}",
                        opened.name, opened.format);
    }
    input.locating_errors([&] { format.parse({input, read, build, collector, opened.notes}); });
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

Input open_graph(const std::string& path, const ReadOptions& read, const BuildOptions& build) {
  const auto file = File::open(path);
  Opened opened{.input{}, .name = file->name(), .format{}, .notes{}, .options = read};
  if (auto stored = open_stored(file, path, build)) {
    check_stored_options(*stored, read);
    opened.format = stored->kind == Storage::file ? "stripe file" : "SQLite store";
    if (!read.encoding.empty() || read.decimal != DecimalMark::automatic) {
      opened.notes.emplace_back("--encoding and --decimal do not apply to it");
    }
    opened.input = input_of(*std::move(stored));
  } else {
    read_text(file, path, build, opened);
  }
  Input input = opened.input;
  input.summary = [opened](const Facts& facts) { return opened.summary(facts); };
  return input;
}

std::string Opened::summary(const Facts& facts) const {
  const Shape& shape = input.rows->shape();
  std::string line = fmt::format("{}: {}, {}, {}, {}", name, format,
                                 counted(shape.nodes, input.labels.named() ? "named node" : "node"),
                                 counted(facts.edges, shape.weighted ? "weighted edge" : "edge"),
                                 counted(facts.dead_ends, "dead end"));
  const auto [self_loops, duplicates] = this_team()->sum(EdgeRows::tally_of(*input.rows));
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

}  // namespace
}  // namespace detail

std::string nodes_file_for(const std::string& path, const ReadOptions& read) {
  if (!read.nodes_file.empty() || !path.ends_with(".e")) return read.nodes_file;
  // LDBC keeps the nodes of NAME.e in NAME.v.
  const std::string beside = path.substr(0, path.size() - 1) + "v";
  return detail::file_exists(beside) ? beside : "";
}

Source file_source(const std::string& path, const ReadOptions& read) {
  return detail::GraphAccess::source(
      [path, read](const BuildOptions& build) { return detail::open_graph(path, read, build); });
}

Graph load(const std::string& path, const ReadOptions& read, const BuildOptions& build) {
  return detail::assemble(detail::open_graph(path, read, build), build);
}

}  // namespace pagerank
