// Any input must be refused with a typed error, or give a graph whose ranks can be computed.
// For text, the first two bytes choose the options, and the ranks must also pass verification.
#include <fmt/format.h>
#include <isa-l/crc.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>

#include "formats/src/webgraph.hpp"
#include "formats/src/workbooks/workbook.hpp"
#include "graph/src/assemble.hpp"
#include "graph/src/store/stripe_file.hpp"
#include "pagerank/check.hpp"

namespace pagerank::detail {
namespace {

std::string target;

ReadOptions options_from(unsigned bits) {
  const auto take = [&bits](unsigned choices) {
    return std::exchange(bits, bits / choices) % choices;
  };
  ReadOptions options;
  const std::vector<std::string> formats = input_format_names();
  if (const auto named = std::ranges::find(formats, target); named != formats.end())
    options.format = static_cast<InputFormat>(named - formats.begin());
  options.weights = take(2) == 1;
  options.undirected = take(2) == 1;
  options.count_duplicates = take(2) == 1;
  options.drop_self_loops = take(2) == 1;
  options.ids = static_cast<Ids>(take(3));
  options.decimal = static_cast<DecimalMark>(take(3));
  if (const unsigned header = take(4); header > 1) options.header = header == 2;
  if (take(4) == 3) options.encoding = "gbk";
  if (take(4) == 3) options.columns = "b,1,w";
  options.skip_missing = take(4) == 3;
  options.reverse = options.count_duplicates && options.drop_self_loops;
  return options;
}

std::string path_of(const File& file) { return fmt::format("/proc/self/fd/{}", file.descriptor()); }

std::shared_ptr<File> file_with(std::span<const std::byte> bytes) {
  auto file = std::make_shared<File>(memfd_create("input", 0), "input");
  file->write(0, bytes);
  return file;
}

void read_stripes(std::span<const std::byte> bytes) {
  const Input input = input_of(open_stripe_file(file_with(bytes)));
  for (const BuildOptions& build : {BuildOptions{.threads = 1},
                                    {.storage = Storage::file, .threads = 1},
                                    {.blocks = 1, .threads = 1}}) {
    const Graph graph = assemble(input, build);
    const Ranking ranking = solve(graph, {.iterations = 2});
    if (!ranking.verify().verified) continue;
    for (const RankedNode& best : ranking.top(3)) static_cast<void>(graph.id(best.node));
  }
}

/// The properties come first, up to a zero byte.
void read_webgraph(std::span<const std::byte> bytes) {
  const auto split =
      static_cast<std::size_t>(std::ranges::find(bytes, std::byte{0}) - bytes.begin());
  const BuildOptions build{.threads = 1};
  TextInput properties(open_content(path_of(*file_with(bytes.first(split))), build), {});
  const Content graph =
      open_content(path_of(*file_with(bytes.subspan(std::min(split + 1, bytes.size())))), build);
  Collector collector(build, false);
  Titles titles(build);
  Reading reading;
  parse_webgraph({properties, {}, collector, titles, reading}, graph);
  const Input input = std::move(collector).finish({}, "input");
  if (input.rows->shape().edges < 10'000 &&
      !solve(assemble(input, build), {.iterations = 2}).verify().verified)
    std::abort();
}

/// Few changes of a zip archive pass its checksums, so the bytes are put into one as its parts,
/// which zero bytes part.
std::string workbook_of(std::string_view parts) {
  const auto number = [](std::uint64_t value, std::size_t bytes) {
    std::string text;
    for (; text.size() < bytes; value >>= 8) text += static_cast<char>(value);
    return text;
  };
  std::string members;
  std::string directory;
  for (const std::string name : {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/a", "xl/b"}) {
    const std::string part(parts.substr(0, parts.find('\0')));
    parts.remove_prefix(std::min(part.size() + 1, parts.size()));
    const std::uint32_t checksum =
        crc32_gzip_refl(0, reinterpret_cast<const unsigned char*>(part.data()), part.size());
    const std::string sizes = number(checksum, 4) + number(part.size(), 4) +
                              number(part.size(), 4) + number(name.size(), 4);
    directory += fmt::format("PK\x01\x02{}{}{}{}{}", number(0, 12), sizes, number(0, 10),
                             number(members.size(), 4), name);
    members += fmt::format("PK\x03\x04{}{}{}{}", number(0, 10), sizes, name, part);
  }
  return fmt::format("{}{}PK\x05\x06{}{}{}", members, directory, number(0, 8),
                     number(directory.size(), 4), number(members.size(), 6));
}

void read_text(std::span<const std::byte> bytes, ReadOptions options) {
  const auto fuzzed = file_with(bytes);
  const auto fixed = file_with(std::as_bytes(std::span(std::string_view("0 1 1\n1 2 1\n"))));
  const bool is_graph = !is_among(target, " nodes values ranks labels queries ");
  if (target == "nodes") options.nodes_file = path_of(*fuzzed);
  if (target == "labels") options.labels_file = path_of(*fuzzed);
  const BuildOptions build{.threads = 1};
  const Input input =
      GraphAccess::open(file_source(path_of(is_graph ? *fuzzed : *fixed), options), build);
  if (input.rows->shape().nodes > 10'000 || input.stored) return;
  const Graph graph = assemble(input, build);
  SolveOptions solving{.iterations = 2};
  if (target == "values")
    solving.personalization = load_node_values(path_of(*fuzzed), graph, options);
  if (target == "ranks") {
    const RankList list{path_of(*fuzzed)};
    const Check found = check_ranks(graph, {&list, 1}, {.read = options, .build = build})[0];
    if (found.causes.empty() == (found.verdict == Verdict::explained)) std::abort();
  }
  if (target == "queries")
    solving.personalization = load_queries(path_of(*fuzzed), graph, options).back().values;
  if (!solve(graph, solving).verify().verified) std::abort();
}

}  // namespace
}  // namespace pagerank::detail

extern "C" int LLVMFuzzerInitialize(int*, char*** argv) {
  const std::string program = (*argv)[0];
  pagerank::detail::target = program.substr(program.rfind('_') + 1);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace detail = pagerank::detail;
  const auto bytes = std::as_bytes(std::span(data, size));
  try {
    if (detail::target == "stripes") {
      detail::read_stripes(bytes);
    } else if (detail::target == "webgraph") {
      detail::read_webgraph(bytes);
    } else if (detail::target == "workbook") {
      const std::string workbook = detail::workbook_of({reinterpret_cast<const char*>(data), size});
      detail::read_text(std::as_bytes(std::span(workbook)), {});
    } else if (size >= 2) {
      detail::read_text(bytes.subspan(2), detail::options_from(data[0] + 256U * data[1]));
    }
  } catch (const pagerank::Error&) {
    return 0;
  }
  return 0;
}
