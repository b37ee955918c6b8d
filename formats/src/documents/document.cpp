#include "formats/src/documents/document.hpp"

#include "formats/src/text/column_names.hpp"
#include "formats/src/text/weights.hpp"

namespace pagerank::detail {

std::size_t Preferred::place_of(std::string_view name, std::string_view names) {
  const auto in_any_case = [](char a, char b) {
    return std::tolower(static_cast<unsigned char>(a)) == b;
  };
  for (std::size_t place = 0; names.size() > 1; place += 2) {
    const std::string_view known = take_word(names);
    if (std::ranges::equal(name, known, in_any_case)) return name == known ? place : place + 1;
  }
  return SIZE_MAX;
}

Document::Document(const Parsing& parsing, Naming naming)
    : parsing_(parsing), naming_(naming), weight_name_(wanted_weight(parsing.options)) {}

std::size_t Document::weight_place(std::string_view name) const {
  if (weight_name_.empty()) return Preferred::place_of(name, " weight value ");
  if (name.size() != weight_name_.size()) return SIZE_MAX;
  return name == weight_name_ ? 0 : lower_case(name) == lower_case(weight_name_) ? 1 : SIZE_MAX;
}

void Document::add_node(std::string_view id, std::string_view label) {
  const Id node = Id::of(id);
  parsing_.collector.add_node(node);
  ++parsing_.reading.listed_nodes;
  const bool is_number = node.name.empty();
  const std::string_view own_id = id.substr(id.rfind(':') + 1);  // yEd calls one in a group n0::n1.
  has_serial_ids_ =
      has_serial_ids_ && (is_number || looks_numeric(id) || looks_numeric(id.substr(1)) ||
                          (id.find("::n") != std::string_view::npos && own_id.starts_with('n') &&
                           looks_numeric(own_id.substr(1))));
  if (parsing_.options.ignore_labels || !parsing_.options.labels_file.empty()) return;
  if (naming_ != Naming::always && !has_serial_ids_) return;
  label = trim(label);
  parsing_.input.count_repeated(label.size());
  has_other_labels_ = has_other_labels_ || (!label.empty() && label != id);
  has_only_numbers_ = has_only_numbers_ && is_number && (label.empty() || looks_numeric(label));
  parsing_.titles.add_for_last_node(label);
}

void Document::add_edge(Id source, Id target, std::string_view weight, bool undirected) {
  const ReadOptions& options = parsing_.options;
  weight = trim(weight);
  parsing_.input.count_repeated(weight.size());  // It may be the file's default.
  const bool used = options.weights && !weight.empty();
  parsing_.add_edge(source, target, used ? parse_weight(weight, options.decimal) : 1,
                    undirected || options.undirected);
  ++edges_;
  weighted_ += weight.empty() ? 0 : 1;
  undirected_ += undirected ? 1 : 0;
}

void Document::make_undirected(bool is_stated) {
  is_stated_ = is_stated;
  undirected_ = edges_;
  if (!parsing_.options.undirected) parsing_.collector.mirror_all();
}

void Document::finish() const {
  const bool labels_name = naming_ == Naming::always || (has_serial_ids_ && !has_only_numbers_);
  if (has_other_labels_ && labels_name) parsing_.titles.use_as_listed();
  if (undirected_ != 0 && undirected_ < edges_)
    parsing_.reading.note("undirected edges: {} of {}", undirected_, edges_);
  if (undirected_ != 0 && undirected_ == edges_)
    parsing_.reading.note("undirected, as {}",
                          is_stated_ ? "the file says" : "the format is by default");
  if (!parsing_.options.weights) {
    if (weighted_ != 0) parsing_.reading.ignore_weights("weights");
  } else if (weighted_ == 0 && edges_ != 0) {
    if (!weight_name_.empty())
      fail<InputError>("{}: no edge has an attribute {}", parsing_.input.name(),
                       excerpt(weight_name_));
    parsing_.reading.warn("no edge has a weight, so each counts as 1; " OPTION(
        "--weights=NAME") " names the attribute");
  } else if (weighted_ < edges_) {
    parsing_.reading.note("edges without a weight, which count as 1: {}", edges_ - weighted_);
  }
}

}  // namespace pagerank::detail
