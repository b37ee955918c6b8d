// Node-link JSON, as NetworkX and D3 write it: {"nodes": [{"id": ...}], "links": [{"source":
// ...}]}. Older files give a node's place in the list instead of its id. Only the links show that,
// and they may come first or last, so the nodes wait in a spool until the end.
#include "formats/src/documents/document.hpp"
#include "formats/src/documents/json.hpp"

namespace pagerank::detail {
namespace {

class NodeLinkParser {
 public:
  explicit NodeLinkParser(const Parsing& parsing)
      : parsing_(parsing), json_(parsing.input), nodes_(parsing.titles.make_spool()) {}

  void run() {
    if (json_.peek() != '{') refuse();
    std::string directed;
    json_.for_each_member([&](std::string_view key) {
      if (key == "directed") return json_.append_text(directed);
      if (json_.peek() != '[') return json_.skip_value();
      if (key == "nodes") return json_.for_each_item([this] { read_node(); });
      if (key != "links" && key != "edges") return json_.skip_value();
      has_links_ = true;
      json_.for_each_item([this] { read_link(); });
    });
    if (!has_links_) refuse();
    json_.expect_end();
    add_nodes();
    if (directed == "false" || directed == "0") document_.make_undirected();
    if (directed.empty() && !parsing_.options.undirected)
      parsing_.warn(
          "it does not say \"directed\", and is taken as directed; --undirected adds the way back");
    document_.finish();
  }

 private:
  [[noreturn]] static void refuse() {
    fail<LineError>(
        "this JSON is not a node-link graph, with lists of \"nodes\" and \"links\" or \"edges\"; "
        "export one, or an edge list as CSV");
  }

  void offer(Preferred& best, std::size_t place) {
    if (place == SIZE_MAX || json_.peek() == '{') return json_.skip_value();
    text_.clear();
    json_.append_text(text_);
    best.offer(place, text_);
  }

  void read_node() {
    Preferred id;
    Preferred label;
    if (json_.peek() != '{') {
      offer(id, 0);
    } else {
      json_.for_each_member([&](std::string_view key) {
        const std::size_t place = Preferred::place_of(key, " id key ");
        place != SIZE_MAX ? offer(id, place)
                          : offer(label, Preferred::place_of(key, " name label "));
      });
    }
    check_name(id.value);
    has_numeric_ids_ = has_numeric_ids_ || parse_whole_number(id.value);
    nodes_.add_entry(0, id.value);
    nodes_.add_entry(0, label.value);
  }

  void read_link() {
    if (json_.peek() != '{') refuse();
    for (Preferred* part : {&source_, &target_, &weight_}) part->clear();
    json_.for_each_member([&](std::string_view key) {
      const bool is_source = key == "source" || key == "from";
      if (!is_source && key != "target" && key != "to")
        return offer(weight_, Preferred::place_of(key, kWeightAttributes));
      const std::size_t place = key == "source" || key == "target" ? 0 : 1;
      ends_are_numbers_ =
          ends_are_numbers_ && (place != 0 || (json_.peek() >= '0' && json_.peek() <= '9'));
      offer(is_source ? source_ : target_, place);
    });
    if (source_.value.empty() || target_.value.empty())
      fail<LineError>("the link has no id as its source or its target");
    document_.add_edge(Id::of(source_.value), Id::of(target_.value), weight_.value, false);
    has_ends_ = true;
  }

  void add_nodes() {
    const bool by_place =
        has_ends_ && ends_are_numbers_ && !has_numeric_ids_ && !parsing_.collector.named();
    std::uint64_t place = 0;
    for (Spool::Reader entry(nodes_); entry.next(); ++place) {
      const std::string id(entry.text);
      entry.next();
      const std::string_view name = id.empty() ? entry.text : id;
      if (by_place || name.empty()) {
        document_.add_node(std::to_string(place), name);
      } else {
        document_.add_node(name, entry.text);
      }
    }
    if (by_place && place != 0) parsing_.note("links give the places of nodes in their list");
  }

  const Parsing& parsing_;
  JsonReader json_;
  Document document_{parsing_, Document::Naming::over_serial_ids};
  Spool nodes_;
  bool has_links_ = false;
  bool has_ends_ = false;
  bool ends_are_numbers_ = true;
  bool has_numeric_ids_ = false;
  std::string text_;
  Preferred source_;
  Preferred target_;
  Preferred weight_;
};

bool opens_json(const Opening& opening) {
  std::string start(opening.text.substr(0, 256));
  std::erase_if(start, Letters::is_space);
  return start.starts_with("{\"") || start.starts_with("[{\"");
}

}  // namespace

extern const TextFormat kNodeLinkJson{
    .name = "json",
    .title = "node-link JSON",
    .extensions = " .json ",
    .opens = opens_json,
    .parse = [](const Parsing& parsing) { NodeLinkParser(parsing).run(); }};

}  // namespace pagerank::detail
