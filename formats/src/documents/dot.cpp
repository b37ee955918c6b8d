// In Graphviz's DOT, a statement is a chain of ends with arrows between them. An end is a list of
// nodes or a subgraph, which stands for all the nodes in it.
#include <map>

#include "formats/src/documents/document.hpp"
#include "formats/src/documents/dot_tokens.hpp"

namespace pagerank::detail {
namespace {

/// A statement's ends wait in memory, as its weight comes last.
constexpr std::size_t kMostWaitingBytes = 4 * kMiB;
constexpr std::uint64_t kMostEdgesAnArrow = 1'000'000;
/// Every block starts with a copy of the default weight, and no number needs more letters.
constexpr std::size_t kLongestWeight = 400;

class DotParser {
 public:
  explicit DotParser(const Parsing& parsing) : parsing_(parsing), tokens_(parsing.input) {}

  void run() {
    is_strict_ = tokens_.accept_keyword("strict");
    undirected_ = tokens_.accept_keyword("graph");
    if (!undirected_ && !tokens_.accept_keyword("digraph"))
      fail<LineError>("expected `graph` or `digraph`");
    tokens_.accept(DotTokens::kName);
    read_block(nullptr, {}, {}, 1);
    tokens_.accept(';');
    if (tokens_.kind() != DotTokens::kEnd)
      parsing_.reading.warn("more follows the first graph, and is left out");
    if (has_arrowheads_ && !undirected_ && !parsing_.options.undirected)
      parsing_.reading.warn(
          "`dir` changes only how an edge is drawn, so each leads the way it is written");
    if (is_strict_ && (parsing_.options.weights || parsing_.options.count_duplicates))
      parsing_.reading.note("repeated edges add up, although it is strict");
    parsing_.reading.listed_nodes = 0;  // A node needs no statement of its own.
    document_.finish();
  }

 private:
  struct NodeGroup {
    std::vector<std::string> names;
    /// Once `bytes` is past kMostWaitingBytes, the group keeps no more names.
    std::size_t bytes = 0;

    void add(const std::string& name) {
      bytes += sizeof(std::string) + name.size();
      if (bytes <= kMostWaitingBytes) names.push_back(name);
    }
    void add(const NodeGroup& others) {
      for (const std::string& name : others.names) add(name);
      bytes = std::max(bytes, others.bytes);
    }
  };
  struct Attributes {
    Preferred weight;  // An empty weight, which undoes a default, is kept as a space.
    std::string label;
  };

  Attributes read_attributes() {
    Attributes found;
    while (tokens_.accept('[')) {
      while (!tokens_.accept(']')) {
        const std::string key = tokens_.take_name();
        const std::string value = tokens_.accept('=') ? tokens_.take_name() : "";
        const std::size_t place = document_.weight_place(key);
        if (place != SIZE_MAX && value.size() > kLongestWeight && parsing_.options.weights)
          fail<LineError>("the weight {} is too long for a number", excerpt(value));
        found.weight.offer(place,
                           value.empty() ? " " : std::string_view(value).substr(0, kLongestWeight));
        // Records and HTML are drawings, and \N is the node's own name.
        if (key == "label" && value.find_first_of("<|{") == std::string::npos && value != "\\N")
          found.label = value;
        has_arrowheads_ = has_arrowheads_ || (key == "dir" && value != "forward");
        if (!tokens_.accept(',')) tokens_.accept(';');
      }
    }
    return found;
  }

  /// Reads a block in braces, and adds its nodes to `inside` unless that is null. A default weight
  /// holds up to the end of its block, and again if a subgraph of that name is opened once more.
  void read_block(NodeGroup* inside, const std::string& name, std::string default_weight,
                  std::size_t depth) {
    check_nesting(depth);
    if (const auto own = subgraph_weights_.find(name); own != subgraph_weights_.end())
      default_weight = own->second;
    for (tokens_.expect('{'); !tokens_.accept('}'); tokens_.accept(';')) {
      if (tokens_.accept_keyword("edge")) {
        const Attributes found = read_attributes();
        if (found.weight.value.empty()) continue;
        default_weight = found.weight.value;
        if (!name.empty() && parsing_.options.weights) keep_default(name, default_weight);
      } else if (tokens_.accept_keyword("node") || tokens_.accept_keyword("graph")) {
        read_attributes();
      } else if (tokens_.kind() != ';') {
        read_statement(inside, default_weight, depth);
      }
    }
  }

  void keep_default(const std::string& subgraph, const std::string& weight) {
    if (subgraph_weights_.insert_or_assign(subgraph, weight).second)
      kept_bytes_ += subgraph.size() + weight.size() + 100;
    if (kept_bytes_ > kMostWaitingBytes)
      fail<LineError>(
          "the subgraphs with default weights take over {} MiB, which is past the limit",
          kMostWaitingBytes / kMiB);
  }

  /// Reads one end of a statement. Returns true for a list of nodes, and false for a subgraph.
  bool read_end(NodeGroup& nodes, const std::string& default_weight, std::size_t depth) {
    if (tokens_.accept_keyword("subgraph") || tokens_.kind() == '{') {
      const bool is_named = tokens_.kind() == DotTokens::kName;
      const std::string name = is_named ? tokens_.take_name() : "";
      if (tokens_.kind() == '{') read_block(&nodes, name, default_weight, depth + 1);
      // A named subgraph may have had nodes earlier, which were not kept.
      if (is_named && nodes.bytes == 0) nodes.bytes = SIZE_MAX;
      return false;
    }
    do {
      nodes.add(tokens_.take_name());
      while (tokens_.accept(':')) tokens_.take_name();  // A port after the name is ignored.
    } while (tokens_.accept(','));
    return true;
  }

  void read_statement(NodeGroup* inside, const std::string& default_weight, std::size_t depth) {
    std::vector<NodeGroup> ends(1);
    const bool is_list = read_end(ends[0], default_weight, depth);
    if (tokens_.accept('=')) return void(tokens_.take_name());
    std::size_t bytes = is_list || tokens_.kind() == DotTokens::kArrow ? ends[0].bytes : 0;
    while (bytes <= kMostWaitingBytes && tokens_.kind() == DotTokens::kArrow) {
      if ((tokens_.text() == "--") != undirected_)
        fail<LineError>("a `digraph` has -> between its nodes, and a `graph` has --");
      tokens_.advance();
      read_end(ends.emplace_back(), default_weight, depth);
      bytes += std::min(ends.back().bytes, kMostWaitingBytes) + sizeof(NodeGroup);
    }
    if (bytes > kMostWaitingBytes)
      fail<LineError>("the ends of a statement must be written out in it, and take at most {} MiB",
                      kMostWaitingBytes / kMiB);
    const Attributes found = read_attributes();
    for (std::size_t i = 0; i < ends.size(); ++i) {
      if (inside != nullptr && !ends[i].names.empty()) inside->add(ends[i]);
      if (i > 0)
        add_edges(ends[i - 1], ends[i],
                  found.weight.value.empty() ? default_weight : found.weight.value);
    }
    if (ends.size() > 1 || !is_list) return;
    for (const std::string& name : ends[0].names) document_.add_node(name, found.label);
  }

  void add_edges(NodeGroup& sources, NodeGroup& targets, const std::string& weight) {
    for (std::vector<std::string>* names : {&sources.names, &targets.names}) {
      std::ranges::sort(*names);
      names->erase(std::unique(names->begin(), names->end()), names->end());
    }
    if (sources.names.size() * targets.names.size() > kMostEdgesAnArrow)
      fail<LineError>("an arrow stands for over {} edges, which is past the limit",
                      kMostEdgesAnArrow);
    constexpr std::uint64_t kBytesAnEdge = 32;
    if (sources.names.size() > 1 && targets.names.size() > 1)
      parsing_.input.count_repeated(sources.names.size() * targets.names.size() * kBytesAnEdge);
    for (const std::string& source : sources.names) {
      for (const std::string& target : targets.names)
        document_.add_edge(Id::of(source), Id::of(target), weight, undirected_);
    }
    if (!sources.names.empty() && !targets.names.empty()) return;
    for (const std::string& name : (sources.names.empty() ? targets : sources).names)
      document_.add_node(name, "");
  }

  const Parsing& parsing_;
  DotTokens tokens_;
  Document document_{parsing_, Document::Naming::over_serial_ids};
  std::map<std::string, std::string> subgraph_weights_;
  std::size_t kept_bytes_ = 0;
  bool undirected_ = false;
  bool is_strict_ = false;
  bool has_arrowheads_ = false;
};

/// Looks for `digraph G {`, perhaps strict, among comments, or with its brace on the next line.
bool opens_dot(const Opening& opening) {
  std::string_view text = opening.text;
  std::string head;
  int line_breaks = 0;
  while (!text.empty() && text[0] != '{') {
    const bool is_in_name = std::ranges::count(head, '"') % 2 == 1;
    if (text.starts_with("/*") && !is_in_name) {
      text.remove_prefix(std::min(text.find("*/"), text.size() - 2) + 2);
    } else if ((text.starts_with("//") || text[0] == '#') && !is_in_name) {
      take_line(text);
    } else {
      line_breaks += text[0] == '\n' && !head.empty() ? 1 : 0;
      if (!head.empty() || !Letters::is_space(text[0]))
        head += Letters::is_space(text[0]) ? ' ' : text[0];
      text.remove_prefix(1);
    }
    if (line_breaks > 1 || head.size() > 1000) return false;
  }
  if (text.empty()) return false;
  head = lower_case(head);
  std::string_view words = head;
  std::string_view kind = take_word(words);
  if (kind == "strict") kind = take_word(words);
  const std::string_view name = take_word(words);
  // A line such as `graph {'weight': 2}` is an edge from a node called graph, as NetworkX writes
  // it.
  const std::string_view body = text.substr(1);
  if (kind == "graph" && (body.starts_with('\'') || body.starts_with('}'))) return false;
  return (kind == "graph" || kind == "digraph") && (name.starts_with('"') || trim(words).empty());
}

}  // namespace

extern const TextFormat kDot{.name = "dot",
                             .title = "DOT",
                             .opens = opens_dot,
                             .has_attributes = true,
                             .parse = [](const Parsing& parsing) { DotParser(parsing).run(); }};

}  // namespace pagerank::detail
