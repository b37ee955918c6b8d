#include "formats/src/documents/document.hpp"

#include "formats/src/text/weights.hpp"

namespace pagerank::detail {

std::size_t Preferred::place_of(std::string_view name, std::string_view names) {
  const auto same = [](char a, char b) { return (a | 0x20) == b; };
  for (std::size_t place = 0; names.size() > 1; ++place) {
    if (std::ranges::equal(name, take_word(names), same)) return place;
  }
  return SIZE_MAX;
}

void Document::add_node(std::string_view id, std::string_view label) {
  const Id node = Id::of(id);
  parsing_.collector.add_node(node);
  ++parsing_.reading.listed_nodes;
  const bool is_number = node.name.empty();
  has_serial_ids_ =
      has_serial_ids_ && (is_number || looks_numeric(id) || looks_numeric(id.substr(1)));
  if (parsing_.options.ignore_labels || !parsing_.options.labels_file.empty()) return;
  if (naming_ != Naming::always && !has_serial_ids_) return;
  label = trim(label);
  has_other_labels_ = has_other_labels_ || (!label.empty() && label != id);
  has_only_numbers_ = has_only_numbers_ && is_number && (label.empty() || looks_numeric(label));
  parsing_.titles.add_for_last_node(label);
}

void Document::add_edge(Id source, Id target, std::string_view weight, bool undirected) {
  const ReadOptions& options = parsing_.options;
  weight = trim(weight);
  const bool used = options.weights && !weight.empty();
  parsing_.collector.add_edge(source, target, used ? parse_weight(weight, options.decimal) : 1,
                              undirected || options.undirected);
  ++edges_;
  weighted_ += weight.empty() ? 0 : 1;
  undirected_ += undirected ? 1 : 0;
}

void Document::make_undirected() {
  undirected_ = edges_;
  if (!parsing_.options.undirected) parsing_.collector.mirror_all();
}

void Document::finish() const {
  const bool labels_name = naming_ == Naming::always || (has_serial_ids_ && !has_only_numbers_);
  if (has_other_labels_ && labels_name) parsing_.titles.use_as_listed();
  if (undirected_ != 0 && undirected_ < edges_)
    parsing_.note("undirected edges: {} of {}", undirected_, edges_);
  if (undirected_ != 0 && undirected_ == edges_) parsing_.note("undirected, as the file says");
  if (!parsing_.options.weights) {
    if (weighted_ != 0) parsing_.note("weights ignored (--weights uses them)");
  } else if (weighted_ == 0 && edges_ != 0) {
    parsing_.warn("no edge has a weight, so each counts as 1");
  } else if (weighted_ < edges_) {
    parsing_.note("edges without a weight, which count as 1: {}", edges_ - weighted_);
  }
}

}  // namespace pagerank::detail
