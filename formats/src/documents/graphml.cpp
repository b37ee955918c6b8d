// In GraphML, a <key> gives an attribute its name, and <data> inside a node or an edge gives its
// value. Graphs that are nested in nodes are flattened.
#include <map>

#include "formats/src/documents/document.hpp"
#include "formats/src/documents/xml.hpp"

namespace pagerank::detail {
namespace {

class GraphMl : public XmlHandler {
 public:
  explicit GraphMl(const Parsing& parsing) : parsing_(parsing) {}

  bool open(std::string_view name, std::string_view parent, XmlAttributes attributes) override {
    if (parent.empty() && name != "graphml")
      fail<LineError>("expected <graphml>, not {}", excerpt(name));
    if (parent.empty()) return true;
    // Elements inside <data> matter only in a drawing, where yEd keeps its labels.
    if (target_ != nullptr) return key_.is_drawing;
    if (name == "key") return open_key(attributes);
    if (name == "default") return parent == "key";
    if (name == "graph") return open_graph(parent, attributes);
    if (name == "data") return open_data(parent, attributes);
    if (parent != "graph") return false;
    if (name == "hyperedge")
      fail<LineError>("a hyperedge has no direction to rank by; write plain edges");
    if (name == "node") node_ = attributes.required("id", name);
    if (name == "edge") {
      source_ = attributes.required("source", name);
      destination_ = attributes.required("target", name);
      const std::string_view directed = attributes["directed"];
      undirected_ = directed.empty() ? graphs_.back() : directed == "false" || directed == "0";
      weight_ = {};
      weight_.offer(document_.weight_place("weight"), attributes["weight"]);
    }
    return name == "node" || name == "edge";
  }

  void close(std::string_view name, std::string_view text) override {
    if (target_ != nullptr) {
      if (name == (key_.is_drawing ? "NodeLabel" : "data")) target_->offer(key_place_, trim(text));
      if (name == "data") target_ = nullptr;
    } else if (name == "default") {
      default_weight_.offer(key_.weight_place, trim(text));
    } else if (name == "node") {
      add_open_node();
    } else if (name == "edge" && !source_.empty()) {
      weight_.offer(default_weight_.place, default_weight_.value);
      document_.add_edge(Id::of(source_), Id::of(destination_), weight_.value, undirected_);
      source_.clear();
    } else if (name == "graph") {
      graphs_.pop_back();
    }
  }

  void run() {
    parse_xml(parsing_.input, *this);
    if (top_graphs_ > 1)
      parsing_.reading.warn("it holds {} graphs, and only the first is read", top_graphs_);
    if (lacks_direction_ && !parsing_.options.undirected)
      parsing_.reading.warn("it has no edgedefault, and is taken as directed; " OPTION(
          "--undirected") " adds the way back");
    document_.finish();
  }

 private:
  struct Key {
    std::size_t label_place = SIZE_MAX;
    std::size_t weight_place = SIZE_MAX;
    bool is_drawing = false;
  };

  bool open_key(XmlAttributes attributes) {
    constexpr std::size_t kMostKeys = 1000;
    const std::string_view id = attributes["id"];
    const std::string_view name = attributes["attr.name"].empty() ? id : attributes["attr.name"];
    const bool is_drawing = attributes["yfiles.type"] == "nodegraphics";
    key_ = {is_drawing ? SIZE_MAX - 1 : Preferred::place_of(name, " name label "),
            attributes["for"] == "node" || attributes["for"] == "graph"
                ? SIZE_MAX
                : document_.weight_place(name),
            is_drawing};
    if (keys_.size() == kMostKeys)
      fail<LineError>("over {} keys name a label or a weight", kMostKeys);
    if (key_.label_place != SIZE_MAX || key_.weight_place != SIZE_MAX) keys_.emplace(id, key_);
    return true;
  }

  bool open_graph(std::string_view parent, XmlAttributes attributes) {
    if (parent == "edge") fail<LineError>("a graph inside an edge is not supported");
    if (graphs_.empty() && ++top_graphs_ > 1) return false;
    add_open_node();
    const std::string_view kind = attributes["edgedefault"];
    lacks_direction_ = lacks_direction_ || (kind.empty() && graphs_.empty());
    graphs_.push_back(kind.empty() ? !graphs_.empty() && graphs_.back() : kind == "undirected");
    return true;
  }

  bool open_data(std::string_view parent, XmlAttributes attributes) {
    const std::string_view id = attributes["key"];
    const auto declared = keys_.find(id);
    // Gremlin and others leave keys undeclared.
    key_ = declared != keys_.end()
               ? declared->second
               : Key{.weight_place = id == "value" ? SIZE_MAX : document_.weight_place(id)};
    const bool of_node = parent == "node" && !node_.empty();
    key_place_ = of_node ? key_.label_place : parent == "edge" ? key_.weight_place : SIZE_MAX;
    if (key_place_ != SIZE_MAX) target_ = of_node ? &label_ : &weight_;
    return target_ != nullptr;
  }

  void add_open_node() {
    if (!node_.empty()) document_.add_node(node_, label_.value);
    node_.clear();
    label_ = {};
  }

  const Parsing& parsing_;
  Document document_{parsing_, Document::Naming::over_serial_ids};
  std::map<std::string, Key, std::less<>> keys_;
  Preferred default_weight_;
  std::vector<bool> graphs_;  // graphs_ tells for each open <graph> whether it is undirected.
  std::uint64_t top_graphs_ = 0;
  bool lacks_direction_ = false;

  // The members from here on describe the elements that are open.
  Key key_;
  std::size_t key_place_ = 0;
  Preferred* target_ = nullptr;
  std::string node_;
  Preferred label_;
  std::string source_;
  std::string destination_;
  Preferred weight_;
  bool undirected_ = false;
};

}  // namespace

extern const TextFormat kGraphMl{
    .name = "graphml",
    .title = "GraphML",
    .extensions = " .graphml ",
    .opens = [](const Opening& opening) { return opening.xml_root() == "graphml"; },
    .has_attributes = true,
    .parse = [](const Parsing& parsing) { GraphMl(parsing).run(); }};

}  // namespace pagerank::detail
