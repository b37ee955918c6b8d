// Any input must be refused with a typed error, or give a graph whose ranks can be computed.
// For text, the first two bytes choose the options, and the ranks must also pass verification.
#include <fmt/format.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>

#include "graph/src/assemble.hpp"
#include "graph/src/store/stripe_file.hpp"
#include "pagerank/load.hpp"
#include "pagerank/solve.hpp"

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

void read_text(std::span<const std::byte> bytes, ReadOptions options) {
  const auto fuzzed = file_with(bytes);
  const auto fixed = file_with(std::as_bytes(std::span(std::string_view("0 1 1\n1 2 1\n"))));
  const bool is_graph =
      target != "nodes" && target != "values" && target != "labels" && target != "queries";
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
    } else if (size >= 2) {
      detail::read_text(bytes.subspan(2), detail::options_from(data[0] + 256U * data[1]));
    }
  } catch (const pagerank::Error&) {
    return 0;
  }
  return 0;
}
