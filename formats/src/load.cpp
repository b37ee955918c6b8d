// Opens a graph file of any kind: a stripe file, a SQLite store, or text for one of the parsers.
#include "formats/src/read_text.hpp"
#include "graph/src/assemble.hpp"
#include "graph/src/ingest/summary.hpp"
#include "graph/src/rewire.hpp"
#include "graph/src/store/sqlite_store.hpp"
#include "graph/src/store/stripe_file.hpp"
#include "graph/src/store/stripe_format.hpp"

namespace pagerank {
namespace detail {
namespace {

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

void check_stored_options(const Stored& stored, const ReadOptions& read) {
  if (read.format != InputFormat::automatic || read.ids != Ids::automatic || read.header ||
      !read.columns.empty() || read.separator != 0 || read.undirected || read.count_duplicates ||
      read.drop_self_loops || !read.nodes_file.empty() || !read.member.empty() ||
      !read.labels_file.empty() || read.ignore_labels || read.comment_marks || read.ignore_quotes ||
      read.skip_missing || !read.weight_name.empty()) {
    fail<OptionError>("{}: reader flags apply to text; give them to `pagerank convert`",
                      stored.name);
  }
  if (read.weights && !stored.shape.weighted) {
    fail<InputError>("{}: it has no weights; convert the text again with " OPTION("--weights"),
                     stored.name);
  }
}

Opened describe_stored(Stored stored, const ReadOptions& read, const BuildOptions& build) {
  check_stored_options(stored, read);
  Opened opened{.name = stored.name,
                .format = stored.kind == Storage::file ? "stripe file" : "SQLite store",
                .is_stored = true};
  if (!read.encoding.empty() || read.decimal != DecimalMark::automatic)
    opened.reading.note(OPTION("--encoding") " and " OPTION("--decimal") " do not apply to it");
  opened.input = input_of(std::move(stored));
  if (read.reverse) opened.input = rewired(opened.input, {.reverse = true}, build, opened.name);
  return opened;
}

Summary summarise(const Opened& opened, const ReadOptions& options, const Facts& facts) {
  const Input& input = opened.input;
  const Shape& shape = input.rows->shape();
  const bool named = input.labels.named();
  std::string line =
      fmt::format("{}: {}, {}", opened.name, opened.format, sizes_in_words(input, facts));
  if (const auto& edge = opened.reading.first_edge) {
    line += fmt::format("; first edge {} -> {}", named ? excerpt(edge->first) : edge->first,
                        named ? excerpt(edge->second) : edge->second);
  }
  line += repeats_in_words(input,
                           {options.count_duplicates || opened.is_stored, options.drop_self_loops});
  if (options.reverse) line += "; edges reversed";
  for (const std::string& note : opened.reading.notes) line += "; " + note;

  const std::uint64_t duplicates = this_team()->sum(GivenRows::tally_of(*input.rows)).duplicates;
  std::vector<std::string> warnings = opened.reading.warnings;
  const std::uint64_t sources = shape.nodes - facts.dead_ends;
  const bool one_target = facts.edges == sources && facts.dead_ends == 1;
  const std::string& doubt =
      sources == 1 ? opened.reading.if_one_source : opened.reading.if_one_target;
  if (!doubt.empty() && (sources == 1 || one_target) && facts.edges + duplicates > 2)
    warnings.push_back(doubt);
  for (std::string& warning : warnings) warning.insert(0, opened.name + ": ");
  return {line, warnings};
}

Input open_graph(const std::string& path, const ReadOptions& read, const BuildOptions& build) {
  if (read.ignore_labels && !read.labels_file.empty())
    fail<OptionError>("give " OPTION("--labels") " or " OPTION("--no-labels") ", not both");
  const auto file = File::open(path, waiting_with(build.progress));
  auto stored = open_stored(file, path, build);
  const Opened opened = stored ? describe_stored(*std::move(stored), read, build)
                               : read_text(file, path, read, build);
  Input input = opened.input;
  input.summary = [opened, read](const Facts& facts) { return summarise(opened, read, facts); };
  return input;
}

}  // namespace
}  // namespace detail

std::string nodes_file_for(const std::string& path, const ReadOptions& read) {
  const std::string beside = detail::ldbc_companion(path, "v");
  return !read.nodes_file.empty() || beside.empty() ? read.nodes_file
                                                    : detail::find_on_disk(beside);
}

Source file_source(const std::string& path, const ReadOptions& read) {
  return detail::GraphAccess::source(
      [path, read](const BuildOptions& build) { return detail::open_graph(path, read, build); });
}

Graph load(const std::string& path, const ReadOptions& read, const BuildOptions& build) {
  return detail::assemble(detail::open_graph(path, read, build), build);
}

}  // namespace pagerank
