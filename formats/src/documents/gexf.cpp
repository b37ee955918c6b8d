// GEXF, Gephi's format. Nested nodes are flattened, and all times of a dynamic graph count as one.
#include "formats/src/documents/document.hpp"
#include "formats/src/documents/xml.hpp"

namespace pagerank::detail {
namespace {

class Gexf : public XmlHandler {
 public:
  explicit Gexf(const Parsing& parsing) : parsing_(parsing) {}

  bool open(std::string_view name, std::string_view parent, XmlAttributes attributes) override {
    if (parent.empty() && name != "gexf") fail<LineError>("expected <gexf>, not {}", excerpt(name));
    if (name == "attributes") return attributes["class"] == "edge";
    if (name == "attribute") {
      if (Preferred::place_of(attributes["title"], " weight ") != 0) return false;
      weight_attribute_ = attributes["id"];
    } else if (name == "graph") {
      open_graph(attributes);
    } else if (name == "node") {
      document_.add_node(attributes.required("id", name), attributes["label"]);
    } else if (name == "edge") {
      open_edge(parent, attributes);
    } else if (name == "attvalue" && !source_.empty()) {
      take_value(attributes);
    }
    return name != "meta";
  }

  void close(std::string_view name, std::string_view text) override {
    if (name == "default") default_weight_ = text;
    if (name != "edge") return;
    document_.add_edge(Id::of(source_), Id::of(destination_),
                       weight_.empty() ? default_weight_ : weight_, undirected_);
    source_.clear();
  }

  void finish() const { document_.finish(); }

 private:
  void open_graph(XmlAttributes attributes) {
    if (std::exchange(has_graph_, true))
      fail<LineError>("a second graph starts here; keep one in a file");
    directed_by_default_ = attributes["defaultedgetype"] == "directed";
    if (attributes["mode"] == "dynamic")
      parsing_.warn("it is dynamic; the edges of all times are ranked together");
  }

  void open_edge(std::string_view parent, XmlAttributes attributes) {
    if (!source_.empty()) fail<LineError>("an <edge> stands inside <{}> of another", parent);
    source_ = attributes.required("source", "edge");
    destination_ = attributes.required("target", "edge");
    weight_ = attributes["weight"];
    const std::string_view type = attributes["type"];
    undirected_ = type.empty() ? !directed_by_default_ : type != "directed" && type != "dir";
    has_weight_value_ = false;
  }

  void take_value(XmlAttributes attributes) {
    const std::string_view id = attributes["for"].empty() ? attributes["id"] : attributes["for"];
    if (id != weight_attribute_) return;
    if (std::exchange(has_weight_value_, true) && parsing_.options.weights)
      fail<LineError>("the weight changes with time; export one moment, or leave out --weights");
    if (weight_.empty()) weight_ = attributes["value"];
  }

  const Parsing& parsing_;
  Document document_{parsing_, Document::Naming::over_serial_ids};
  bool has_graph_ = false;
  bool directed_by_default_ = false;
  std::string weight_attribute_ = "weight";
  std::string default_weight_;

  // Of the edge that is open.
  std::string source_;
  std::string destination_;
  std::string weight_;
  bool undirected_ = false;
  bool has_weight_value_ = false;
};

void parse_gexf(const Parsing& parsing) {
  Gexf handler(parsing);
  parse_xml(parsing.input, handler);
  handler.finish();
}

}  // namespace

extern const TextFormat kGexf{
    .name = "gexf",
    .title = "GEXF",
    .extensions = " .gexf ",
    .opens = [](const Opening& opening) { return opening.xml_root() == "gexf"; },
    .parse = parse_gexf};

}  // namespace pagerank::detail
