// GML consists of keys, each followed by a number, a text in quotes, or a list of more keys in
// brackets.
#include "formats/src/documents/document.hpp"
#include "formats/src/text/letters.hpp"

namespace pagerank::detail {
namespace {

class GmlParser {
 public:
  explicit GmlParser(const Parsing& parsing) : parsing_(parsing), letters_(parsing.input) {}

  void run() {
    std::uint64_t graphs = 0;
    for_each_key(0, [&](std::string_view key) {
      if (key == "Creator" && next_letter() != '[')
        return void(is_gephis_ = take_value().starts_with("Gephi"));
      if (key != "graph" || ++graphs > 1) return skip_value(0);
      read_graph();
    });
    if (graphs == 0) fail<LineError>("it has no `graph [`");
    if (graphs > 1) parsing_.reading.warn("it holds {} graphs, and only the first is read", graphs);
    if (unsettled_edges_ != 0 && directed_ != true) {
      if (unsettled_edges_ != edges_)
        fail<LineError>(
            "only some edges say `directed`; put `directed 0` or `directed 1` above the first");
      document_.make_undirected(directed_.has_value());
    }
    document_.finish();
  }

 private:
  char next_letter() {
    while (letters_.skip_spaces() == '#') {
      while (!letters_.ended() && letters_.take() != '\n') {
      }
    }
    return letters_.peek();
  }

  void take_bare(std::string& word, const char* what) {
    word.clear();
    letters_.take_until(
        word, [](char c) { return Letters::is_space(c) || c == '[' || c == ']' || c == '"'; });
    if (word.empty())
      fail<LineError>("expected a {}{}", what, letters_.ended() ? ", but the file is cut off" : "");
  }

  /// Calls `visit(key)`, which takes the value, for each entry of the list, or at depth 0 the file.
  template <class Visit>
  void for_each_key(std::size_t depth, Visit visit) {
    check_nesting(depth);
    if (depth != 0 && (next_letter() != '[' || letters_.take() == 0)) fail<LineError>("expected [");
    for (std::string key; next_letter() != ']' || depth == 0; visit(key)) {
      if (letters_.ended() && depth == 0) return;
      take_bare(key, "key");
    }
    letters_.take();
  }

  const std::string& take_value() {
    if (next_letter() != '"') {
      take_bare(value_, "value");
      return value_;
    }
    letters_.take();
    value_.clear();
    letters_.take_until(value_, [](char c) { return c == '"'; });
    if (letters_.take() != '"') fail<LineError>("a quote is never closed");
    if (value_.find('&') != std::string::npos) value_ = without_entities(value_);
    return value_;
  }

  bool take_switch() { return !is_among(lower_case(take_value()), " 0 false "); }

  /// Gephi writes a key on each line, and an id without quotes even if it has spaces.
  std::string take_id() {
    if (next_letter() == '"') return take_value();
    constexpr std::size_t kLongestId = 1024;
    std::string_view line = letters_.ahead(kLongestId).substr(0, kLongestId);
    std::string_view rest = line = line.substr(0, line.find_first_of("\r\n"));
    take_word(rest);
    if (trim(rest).empty() || line.size() == kLongestId || (!is_gephis_ && reads_as_keys(rest)))
      return take_value();
    std::string id;
    letters_.take_until(id, [](char c) { return c == '\n' || c == '\r'; });
    return std::string(trim(id));
  }

  static bool reads_as_keys(std::string_view words) {
    if (words.find_first_of("[]\"#") != std::string_view::npos) return true;
    for (std::string_view key; !(key = take_word(words)).empty();) {
      const std::string_view value = take_word(words);
      if (!looks_numeric(value) && !is_among(key, " id label name source target ")) return false;
    }
    return true;
  }

  void skip_value(std::size_t depth) {
    if (next_letter() != '[') return void(take_value());
    for_each_key(depth + 1, [this, depth](std::string_view) { skip_value(depth + 1); });
  }

  /// Takes the value of a key inside a node or an edge.
  void offer(Preferred& best, std::size_t place) {
    if (place == SIZE_MAX || next_letter() == '[') return skip_value(2);
    best.offer(place, take_value());
  }

  void read_graph() {
    for_each_key(1, [&](std::string_view key) {
      if (key == "node") return read_node();
      if (key == "edge") return read_edge();
      if (key != "directed") return skip_value(1);
      directed_ = take_switch();
    });
  }

  void read_node() {
    std::string id;
    Preferred label;
    for_each_key(2, [&](std::string_view key) {
      if (key != "id") return offer(label, Preferred::place_of(key, kLabelAttributes));
      id = take_id();
    });
    if (id.empty()) fail<LineError>("the node has no id");
    document_.add_node(id, label.value);
  }

  void read_edge() {
    std::string source;
    std::string target;
    Preferred weight;
    std::optional<bool> directed = directed_;
    for_each_key(2, [&](std::string_view key) {
      if (key == "directed" && next_letter() != '[') return void(directed = take_switch());
      if (key != "source" && key != "target") return offer(weight, document_.weight_place(key));
      (key == "source" ? source : target) = take_id();
    });
    if (source.empty() || target.empty())
      fail<LineError>("the edge lacks its source or its target");
    document_.add_edge(Id::of(source), Id::of(target), weight.value, directed == false);
    ++edges_;
    unsettled_edges_ += directed ? 0 : 1;
  }

  const Parsing& parsing_;
  Letters letters_;
  Document document_{parsing_, Document::Naming::always};
  std::string value_;
  bool is_gephis_ = false;
  std::optional<bool> directed_;
  std::uint64_t edges_ = 0;
  // So many edges were added before anything said their direction.
  std::uint64_t unsettled_edges_ = 0;
};

/// Looks for `graph [`, perhaps behind keys such as Creator and Version.
bool opens_gml(const Opening& opening) {
  for (std::string_view text = opening.text; !text.empty();) {
    std::string_view line = trim(take_line(text));
    if (line.empty() || line[0] == '#') continue;
    if (line.starts_with("graph")) {
      const std::string_view rest(line.data() + 5, text.data() + text.size());
      return rest.substr(std::min(rest.find_first_not_of(" \t\r\n"), rest.size())).starts_with('[');
    }
    if (!is_among(lower_case(take_word(line)), " creator version comment ")) return false;
  }
  return false;
}

}  // namespace

extern const TextFormat kGml{.name = "gml",
                             .title = "GML",
                             .extensions = " .gml ",
                             .opens = opens_gml,
                             .has_attributes = true,
                             .parse = [](const Parsing& parsing) { GmlParser(parsing).run(); }};

}  // namespace pagerank::detail
