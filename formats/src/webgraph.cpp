// WebGraph's BV format (Boldi and Vigna, "The WebGraph Framework I", WWW 2004). Each node has its
// out-degree and then its targets, in three kinds: blocks that are copied from one of the last few
// nodes, intervals of consecutive targets, and the residuals, which are coded by their gaps.
#include "formats/src/webgraph.hpp"

#include <map>

#include "base/src/parallel.hpp"
#include "formats/src/packing/bit_reader.hpp"
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

constexpr std::uint64_t kWidestWindow = 1024;

struct Properties {
  std::uint64_t nodes = 0;
  std::uint64_t arcs = 0;
  std::uint64_t window = 0;
  std::uint64_t least_interval = 0;  // The value 0 means that the graph has no intervals.
  std::uint64_t zeta = 0;
};

void refuse_other_codes(std::string_view flags) {
  constexpr std::string_view kDefaults =
      " OUTDEGREES_GAMMA REFERENCES_UNARY BLOCKS_GAMMA BLOCK_COUNT_GAMMA INTERVALS_GAMMA "
      "RESIDUALS_ZETA ";
  while (!flags.empty()) {
    const std::string_view flag = trim(take_before(flags, "|"));
    if (!flag.empty() && !flag.starts_with("OFFSETS_") && !is_among(flag, kDefaults))
      fail<LineError>("the code {} is not supported; compress the graph with the default codes",
                      excerpt(flag));
  }
}

Properties read_properties(TextInput& input) {
  std::map<std::string, std::optional<std::uint64_t>, std::less<>> numbers{
      {"nodes", {}}, {"arcs", {}}, {"windowsize", {}}, {"minintervallength", {}}, {"zetak", 3}};
  for_each_line(input, [&](std::string_view line) {
    const std::size_t equals = std::min(line.find_first_of("=:"), line.size());
    const std::string_view key = trim(line.substr(0, equals));
    const std::string_view value = trim(line.substr(std::min(equals + 1, line.size())));
    if (const auto number = numbers.find(key); number != numbers.end())
      number->second = parse_count(value, number->first.c_str());
    if (key == "compressionflags") refuse_other_codes(value);
    if ((key == "graphclass" && !value.ends_with(".BVGraph")) ||
        (key == "version" && value != "0") || (key == "endianness" && value != "big"))
      fail<LineError>("the {} {} is not supported", key,
                      excerpt(value.substr(value.rfind('.') + 1)));
    return true;
  });
  const auto number = [&](const char* key, Range allowed) {
    const auto value = numbers[key];
    if (!value || !allowed.contains(*value))
      fail<InputError>("{}: it must give {}, from {} to {}", input.name(), key, allowed.begin,
                       allowed.end - 1);
    return *value;
  };
  return {number("nodes", {0, kMaxNodes + 1}), number("arcs", {0, UINT64_MAX}),
          number("windowsize", {0, kWidestWindow + 1}), number("minintervallength", {0, kMaxNodes}),
          number("zetak", {1, 17})};
}

class ListDecoder {
 public:
  ListDecoder(const Properties& properties, Stream& bytes)
      : properties_(properties), bits_(bytes), window_(std::bit_ceil(properties.window + 1)) {}

  /// Returns the node's targets in ascending order, or throws LineError. It must be called for each
  /// node in turn.
  [[gnu::flatten]] const std::vector<Node>& next(std::uint64_t node) {
    std::vector<Node>& list = list_of(node);
    list.clear();
    const std::uint64_t degree = bits_.gamma();
    if (degree == 0) return list;
    check_size(degree);
    copied_.clear();
    others_.clear();
    const std::uint64_t reference = properties_.window != 0 ? bits_.unary() : 0;
    if (reference > std::min(node, properties_.window))
      fail<LineError>("a reference leads too far back");
    if (reference != 0) copy_blocks(list_of(node - reference));
    if (copied_.size() > degree) fail<LineError>("more targets are copied than it has");
    const std::uint64_t left = degree - copied_.size();
    if (left != 0 && properties_.least_interval != 0) read_intervals(node, left);
    if (!others_.empty()) merge(list);
    read_residuals(node, degree - copied_.size());
    merge(list);
    bits_.check_end();
    std::swap(list, copied_);
    return list;
  }

  [[nodiscard]] std::uint64_t edges() const { return edges_; }

 private:
  std::vector<Node>& list_of(std::uint64_t node) { return window_[node & (window_.size() - 1)]; }

  void check_size(std::uint64_t degree) {
    constexpr std::uint64_t kAlwaysAllowed = 10'000'000;
    constexpr std::uint64_t kMostEdgesAByte = 500;
    edges_ += degree;
    if (degree > properties_.nodes || edges_ > properties_.arcs)
      fail<LineError>("it has more arcs than its properties say");
    if (edges_ > kAlwaysAllowed && edges_ / kMostEdgesAByte > bits_.bytes_taken())
      fail<LineError>("it has over {} arcs a byte, which is past the limit", kMostEdgesAByte);
  }

  /// Blocks are copied and skipped in turn. The last one is left out, and takes the rest.
  void copy_blocks(std::span<const Node> earlier) {
    const std::uint64_t blocks = bits_.gamma();
    for (std::uint64_t block = 0; block <= blocks; ++block) {
      const std::uint64_t size =
          block == blocks ? earlier.size() : bits_.gamma() + (block == 0 ? 0 : 1);
      if (size > earlier.size()) fail<LineError>("a block is longer than its list");
      if (block % 2 == 0) copied_.insert(copied_.end(), earlier.data(), earlier.data() + size);
      earlier = earlier.subspan(size);
    }
  }

  /// The first gap is from the node itself, and has its sign in its lowest bit.
  static std::uint64_t beside(std::uint64_t node, std::uint64_t gap) {
    return gap % 2 == 0 ? node + gap / 2 : node - (gap + 1) / 2;
  }

  void add(std::uint64_t target) {
    if (target >= properties_.nodes) fail<LineError>("a target is no node");
    others_.push_back(static_cast<Node>(target));
  }

  void read_intervals(std::uint64_t node, std::uint64_t most) {
    std::uint64_t next = 0;
    for (std::uint64_t interval = 0, count = bits_.gamma(); interval < count; ++interval) {
      next = interval == 0 ? beside(node, bits_.gamma()) : next + 1 + bits_.gamma();
      std::uint64_t size = bits_.gamma() + properties_.least_interval;
      if (size > most - others_.size()) fail<LineError>("an interval is longer than its list");
      while (size-- != 0) add(next++);
    }
  }

  void read_residuals(std::uint64_t node, std::uint64_t count) {
    for (std::uint64_t i = 0; i < count; ++i) {
      const std::uint64_t gap = bits_.zeta(properties_.zeta);
      add(i == 0 ? beside(node, gap) : others_.back() + gap + 1);
    }
  }

  /// Moves the other targets in among the copied ones.
  void merge(std::vector<Node>& scratch) {
    if (others_.empty()) return;
    if (copied_.empty()) return std::swap(copied_, others_);
    scratch.resize(copied_.size() + others_.size());
    std::ranges::merge(copied_, others_, scratch.begin());
    std::swap(scratch, copied_);
    others_.clear();
  }

  const Properties& properties_;
  BitReader bits_;
  std::vector<std::vector<Node>> window_;
  std::vector<Node> copied_;
  std::vector<Node> others_;
  std::uint64_t edges_ = 0;
};

/// Two threads each write their own DecodedEdges, so each of these has its own cache lines.
struct alignas(2 * kCacheLine) DecodedEdges {
  std::vector<Node> targets;
  std::vector<std::size_t> ends;  // Each node's targets end at these places.
  std::vector<Node> sources;
  Node first = 0;

  void move_to(Collector& collector) {
    sources.clear();
    for (const std::size_t end : ends) sources.resize(end, first++);
    collector.add_edges({integers_in<Node>(sources), integers_in<Node>(targets), {}});
    targets.clear();
    ends.clear();
  }
};

void decode(const Parsing& parsing, const Properties& properties, const Content& graph) {
  constexpr std::size_t kEdgesAtOnce = 64 * kKiB;
  ListDecoder decoder(properties, *graph.bytes);
  std::uint64_t node = 0;
  const auto decode_some = [&](DecodedEdges& edges) {
    edges.first = static_cast<Node>(node);
    try {
      for (; node < properties.nodes && edges.targets.size() + edges.ends.size() < kEdgesAtOnce;
           ++node) {
        const std::vector<Node>& list = decoder.next(node);
        edges.targets.insert(edges.targets.end(), list.begin(), list.end());
        edges.ends.push_back(edges.targets.size());
      }
    } catch (const LineError& error) {
      fail<InputError>("{}: node {}: {}; it may be damaged, or belong to other properties",
                       graph.name, node, marked_message(error));
    }
  };
  // Decoding is serial, so another thread meanwhile hands the edges decoded before to the
  // collector.
  DecodedEdges next;
  for (DecodedEdges ready; node < properties.nodes || !ready.targets.empty();
       std::swap(ready, next)) {
    parallel_for(2, parsing.collector.threads(), [&](std::size_t job, int) {
      job == 0 ? decode_some(next) : ready.move_to(parsing.collector);
    });
    if (parsing.input.progress)
      parsing.input.progress("reading", static_cast<double>(node),
                             static_cast<double>(properties.nodes));
  }
  if (decoder.edges() != properties.arcs)
    fail<InputError>("{}: it has {}, and its properties say {}", graph.name,
                     counted(decoder.edges(), "arc"), properties.arcs);
  // A checksum of the packing comes last.
  while (!graph.bytes->peek(1).empty()) graph.bytes->skip(graph.bytes->peek(1).size());
}

}  // namespace

bool describes_webgraph(TextInput& properties) {
  return properties.start(kSampleBytes).find("graphclass") != std::string_view::npos;
}

void parse_webgraph(const Parsing& parsing, const Content& graph) {
  if (parsing.options.weights) fail<OptionError>("a graph in WebGraph's format has no weights");
  const Properties properties = read_properties(parsing.input);
  decode(parsing, properties, graph);
  parsing.collector.declare_nodes({0, properties.nodes});
  if (parsing.options.undirected) parsing.collector.mirror_all();
}

extern const TextFormat kWebGraph{
    .name = "webgraph", .title = "WebGraph", .parse = [](const Parsing& parsing) {
      fail<InputError>("{}: {}", parsing.input.name(), kLacksProperties);
    }};

}  // namespace pagerank::detail
