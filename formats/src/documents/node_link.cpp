// A graph takes one of these shapes in JSON:
//
//   {"nodes": [...], "links": [...]}   NetworkX, D3 and Gephi; Cytoscape nests it in "elements"
//   [{"source": ...}, ...]             a list of edges, or those objects one after another
//   {"a": ["b", "c"], ...}             each source with a list of its targets
//
// Older files give a node's place in the list instead of its id. Only the links show that, and they
// may come last. So may the sign that the lists are not lists of targets. The nodes and the lists
// therefore wait in spools.
#include "formats/src/documents/json_links.hpp"

namespace pagerank::detail {
namespace {

class JsonParser {
 public:
  explicit JsonParser(const Parsing& parsing)
      : parsing_(parsing),
        json_(parsing.input),
        nodes_(parsing.titles.make_spool()),
        lists_(parsing.titles.make_spool()) {}

  void run() {
    if (json_.peek() == '[') {
      read_list_of_edges();
    } else if (json_.peek() == '{') {
      read_object();
    } else {
      refuse();
    }
    json_.expect_end();
    if (!has_links_ && links_.targets_are_lists())
      fail<LineError>(
          "each target is a list; write an object for each edge, or one object of all lists");
    if (directed_ == "false" || directed_ == "0") {
      document_.make_undirected(true);
      if (links_.has_directed_edges)
        parsing_.reading.warn(
            "it is undirected, so edges that call themselves directed lead both ways too");
    }
    if (!has_links_ && !parsing_.options.undirected) parsing_.reading.note(kReadAsDirected);
    document_.finish();
  }

 private:
  static constexpr std::size_t kFewKeys = 16;

  enum ListEntry : std::uint8_t { kSource, kTarget };

  [[noreturn]] static void refuse() {
    fail<LineError>(
        "this JSON is not a node-link graph, a list of edges or an object of lists; export one, or "
        "an edge list as CSV");
  }

  void read_list_of_edges() {
    json_.for_each_item([this] { read_element(); });
    if (links_.edges() == 0) refuse();
    if (links_.looks_like_matrix()) fail<LineError>("this looks like a matrix; write that as CSV");
    add_nodes();
  }

  void read_object() {
    json_.for_each_member([this](std::string_view key) { read_member(key); });
    if (has_links_) {
      add_nodes();
      if (directed_.empty() && !parsing_.options.undirected)
        parsing_.reading.warn("it does not say \"directed\", and is taken as directed; " OPTION(
            "--undirected") " adds the way back");
    } else if (has_only_lists_) {
      json_.expect_end();
      add_lists();
    } else if (links_.has_ends()) {
      for (links_.add_edge(); json_.peek() == '{';) links_.read();
    } else if (json_.peek() == '{') {
      links_.add_edge();  // add_edge() throws here, and says what the line lacks.
    } else {
      refuse();
    }
  }

  void read_member(std::string_view key) {
    const char start = json_.peek();
    if (start == '[') return read_list(key);
    has_only_lists_ = has_only_lists_ && start == 'n';  // A dead end's list may be null.
    if (has_only_lists_) lists_.add_entry(kSource, key);
    // NetworkX keeps the graph's attributes under "graph", and others the graph itself.
    const bool is_first = directed_.empty() && !has_links_ && nodes_.size() == 0;
    if (start != '{' && key == "directed") {
      directed_.clear();
      json_.append_text(directed_);
    } else if (start != '{' && key == "_subgraph_cnt") {
      graphviz_subgraphs_ = parse_whole_number(take_text());
    } else if (start == '{' && key == "nodes") {
      json_.for_each_member([this](std::string_view id) { read_node(id); });
    } else if (start == '{' && key == "options") {
      read_options();
    } else if (start == '{' && (key == "elements" || (key == "graph" && is_first))) {
      json_.for_each_member([this](std::string_view inner) {
        is_among(inner, " nodes edges links directed ") ? read_member(inner) : json_.skip_value();
      });
    } else {
      links_.read_member(key);
    }
  }

  void read_options() {
    json_.for_each_member([this](std::string_view key) {
      if (key != "type") return json_.skip_value();
      std::string type;
      json_.append_text(type);
      directed_ = type == "undirected" ? "false" : "true";
      links_.has_own_directions = type == "mixed";
    });
  }

  void read_list(std::string_view key) {
    const bool of_links = key == "links" || key == "edges";
    bool is_empty = true;
    if (has_only_lists_) lists_.add_entry(kSource, key);
    json_.for_each_item([&] {
      const bool is_nested = json_.peek() == '{' || json_.peek() == '[';
      is_empty = false;
      has_only_lists_ = has_only_lists_ && !is_nested;
      has_links_ = has_links_ || (is_nested && (of_links || key == "elements"));
      if (is_nested && of_links) return links_.read();
      if (is_nested && key == "elements") return read_element();
      if (key == "nodes") return read_node({});
      if (key == "objects" && graphviz_subgraphs_ && json_.peek() == '{')
        return read_graphviz_object();
      if (!has_only_lists_) return json_.skip_value();
      // A key is a string, so beside the key "1.0" the target 2.0 must keep its spelling.
      std::string target;
      key.ends_with(".0") ? json_.append_text(target) : json_.read_id(target);
      lists_.add_entry(kTarget, target);
      has_targets_ = true;
    });
    has_empty_links_ = has_empty_links_ || (of_links && is_empty);
    has_links_ = has_links_ || (has_empty_links_ && (nodes_.size() != 0 || !has_only_lists_));
    if (key != "nodes" && keys_.fields.size() < kFewKeys)
      keys_.fields.emplace_back(key.substr(0, 100));
  }

  const std::string& take_text() {
    json_.read_id(text_);
    return text_;
  }

  /// Cytoscape may list nodes and edges together.
  void read_element() {
    if (json_.peek() != '{') return links_.read();
    links_.forget();
    bool has_data = false;
    json_.for_each_member([&](std::string_view key) {
      has_data = has_data || (key == "data" && json_.peek() == '{');
      links_.read_member(key);
    });
    if (!has_data || links_.value_of("id").empty() || links_.has_ends()) return links_.add_edge();
    keep_node(links_.value_of("id"),
              links_.value_of(links_.value_of("name").empty() ? "label" : "name"));
  }

  /// Graphviz lists its subgraphs and then its nodes, and its edges give their places in that list.
  void read_graphviz_object() {
    links_.forget();
    json_.for_each_member([this](std::string_view key) { links_.read_member(key); });
    if (parse_whole_number(links_.value_of("_gvid")) < graphviz_subgraphs_) return;
    keep_node(links_.value_of("_gvid"), links_.value_of("name"));
    document_.always_name_by_labels();
  }

  void read_node(std::string_view own_key) {
    Preferred id;
    Preferred label;
    constexpr std::size_t kPlacesALevel = 4;
    bool has_data = false;
    const std::size_t own_depth = json_.depth() + 1;
    const std::function<void(std::string_view)> read_member = [&](std::string_view key) {
      const std::size_t id_place = Preferred::place_of(key, " id key ");
      const std::size_t label_place = Preferred::place_of(key, " name label ");
      if (json_.peek() == '{' && (key == "data" || key == "attributes")) {
        has_data = has_data || key == "data";
        // An id or a label in the node itself wins over one inside "data" or "attributes".
        json_.for_each_member([&](std::string_view inner) {
          const bool is_taken = Preferred::place_of(inner, " id key ") != SIZE_MAX &&
                                (key != "data" || !id.value.empty());
          is_taken ? json_.skip_value() : read_member(inner);
        });
      } else if (json_.peek() == '{' || std::min(id_place, label_place) == SIZE_MAX) {
        json_.skip_value();
      } else {
        const std::size_t place =
            std::min(id_place, label_place) + kPlacesALevel * (json_.depth() - own_depth);
        (id_place != SIZE_MAX ? id : label).offer(place, take_text());
      }
    };
    id.offer(0, own_key);
    if (json_.peek() == '{') {
      json_.for_each_member(read_member);
    } else if (own_key.empty()) {
      id.offer(0, take_text());
      if (has_only_lists_) lists_.add_entry(kTarget, id.value);
    } else {
      json_.skip_value();
    }
    // Beside an id of the node's own, "data" is the user's attribute and not Cytoscape's.
    if (has_data && id.place < kPlacesALevel && label.place >= kPlacesALevel) label = {};
    keep_node(id.value, label.value);
  }

  void keep_node(std::string_view id, std::string_view label) {
    check_name(id);
    has_numeric_ids_ = has_numeric_ids_ || parse_whole_number(id);
    nodes_.add_entry(0, id);
    nodes_.add_entry(0, label);
  }

  void add_nodes() {
    const bool named = parsing_.collector.named();
    const bool by_place = links_.ends_are_numbers() && !has_numeric_ids_ && !named;
    std::uint64_t place = 0;
    std::uint64_t nameless = 0;
    for (Spool::Reader entry(nodes_); entry.next(); ++place) {
      const std::string id(entry.text);
      entry.next();
      const std::string_view name = id.empty() ? entry.text : id;
      if (name.empty() && named) {
        ++nameless;
      } else if (by_place || name.empty()) {
        document_.add_node(std::to_string(place), name);
      } else {
        document_.add_node(name, entry.text);
      }
    }
    if (by_place && place != 0)
      parsing_.reading.note("links give the places of nodes in their list");
    if (nameless != 0 && parsing_.options.nodes_file.empty())
      parsing_.reading.length_with_nameless = place;
  }

  void add_lists() {
    if (!has_targets_) refuse();
    const bool has_few_keys = keys_.fields.size() < kFewKeys;
    if (!parsing_.options.columns.empty() || (has_few_keys && names_both_ends(keys_)))
      fail<LineError>(
          "these lists are the columns of a table; write an object for each edge, or CSV");
    std::string source;
    std::vector<std::uint64_t> lengths;
    bool leads_to_key = !has_few_keys;
    for (Spool::Reader entry(lists_); entry.next();) {
      if (entry.number == kSource) {
        document_.add_node(source = entry.text, "");
        if (!leads_to_key) lengths.push_back(0);
      } else {
        document_.add_edge(Id::of(source), Id::of(entry.text), "", false);
        leads_to_key = leads_to_key || std::ranges::count(keys_.fields, entry.text) != 0;
        if (!leads_to_key) ++lengths.back();
      }
    }
    if (!leads_to_key && lengths.size() > 1 && lengths[0] > 2 &&
        std::ranges::min(lengths) == std::ranges::max(lengths))
      parsing_.reading.warn(
          "its lists are equally long and name no key, as the columns of a table; write a table as "
          "CSV");
    parsing_.reading.listed_nodes = 0;  // A dead end needs no list.
    parsing_.reading.note("each key leads to the ids in its list");
  }

  const Parsing& parsing_;
  JsonReader json_;
  Document document_{parsing_, Document::Naming::over_serial_ids};
  JsonLinks links_{parsing_, json_, document_};
  Spool nodes_;
  Spool lists_;
  SampleRow keys_;  // keys_ holds the keys of the first few lists.
  std::string directed_;
  std::optional<std::uint64_t> graphviz_subgraphs_;
  bool has_links_ = false;
  bool has_empty_links_ = false;
  bool has_only_lists_ = true;
  bool has_targets_ = false;
  bool has_numeric_ids_ = false;
  std::string text_;
};

bool opens_json(const Opening& opening) {
  std::string start(opening.text.substr(0, 256));
  std::erase_if(start, Letters::is_space);
  return start.starts_with("{\"") || start.starts_with("[{\"") || start.starts_with("[[\"");
}

}  // namespace

extern const TextFormat kNodeLinkJson{
    .name = "json",
    .title = "node-link JSON",
    .extensions = " .json ",
    .opens = opens_json,
    .has_attributes = true,
    .parse = [](const Parsing& parsing) { JsonParser(parsing).run(); }};

}  // namespace pagerank::detail
