// GEXF is Gephi's format. Nested nodes are flattened, and all times of a dynamic graph count as
// one.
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
      const std::size_t place = document_.weight_place(attributes["title"]);
      if (place >= std::min<std::size_t>(weight_place_, 2)) return false;
      weight_place_ = place;
      default_weight_.clear();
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

  void run() {
    parse_xml(parsing_.input, *this);
    document_.finish();
  }

 private:
  void open_graph(XmlAttributes attributes) {
    if (std::exchange(has_graph_, true))
      fail<LineError>("a second graph starts here; keep one in a file");
    directed_by_default_ = lower_case(attributes["defaultedgetype"]) == "directed";
    states_default_ = !attributes["defaultedgetype"].empty();
    if (attributes["mode"] == "dynamic")
      parsing_.reading.warn("it is dynamic; the edges of all times are ranked together");
  }

  void open_edge(std::string_view parent, XmlAttributes attributes) {
    if (!source_.empty()) fail<LineError>("an <edge> stands inside <{}> of another", parent);
    source_ = attributes.required("source", "edge");
    destination_ = attributes.required("target", "edge");
    weight_ = has_usual_weights_ ? attributes["weight"] : "";
    // NetworkX writes an attribute of the user's here, if that is called type.
    const std::string type = lower_case(attributes["type"]);
    const bool is_mutual = is_among(type, " undirected mutual und dou double ");
    const bool is_stated = is_mutual || type == "directed" || type == "dir";
    undirected_ = is_stated ? is_mutual : !directed_by_default_;
    if (!is_stated && !states_default_) document_.note_direction_by_default();
    has_weight_value_ = false;
  }

  void take_value(XmlAttributes attributes) {
    const std::string_view id = attributes["for"].empty() ? attributes["id"] : attributes["for"];
    if (id.empty() || id != weight_attribute_) return;
    if (std::exchange(has_weight_value_, true) && parsing_.options.weights)
      fail<LineError>(
          "the weight changes with time; export one moment, or leave out " OPTION("--weights"));
    if (weight_.empty()) weight_ = attributes["value"];
  }

  const Parsing& parsing_;
  Document document_{parsing_, Document::Naming::over_serial_ids};
  bool has_graph_ = false;
  bool directed_by_default_ = false;
  bool states_default_ = false;
  bool has_usual_weights_ = document_.weight_place("weight") < 2;
  std::string weight_attribute_ = has_usual_weights_ ? "weight" : "";
  std::size_t weight_place_ = SIZE_MAX;
  std::string default_weight_;

  // The members from here on describe the edge that is open.
  std::string source_;
  std::string destination_;
  std::string weight_;
  bool undirected_ = false;
  bool has_weight_value_ = false;
};

}  // namespace

extern const TextFormat kGexf{
    .name = "gexf",
    .title = "GEXF",
    .extensions = " .gexf ",
    .opens = [](const Opening& opening) { return opening.xml_root() == "gexf"; },
    .has_attributes = true,
    .parse = [](const Parsing& parsing) { Gexf(parsing).run(); }};

}  // namespace pagerank::detail
