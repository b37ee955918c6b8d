// A Document takes what GraphML, GEXF, GML, Pajek, DOT and JSON have in common: a list of nodes
// with labels, and edges that may each have a direction and a weight.
#pragma once

#include "formats/src/text_format.hpp"

namespace pagerank::detail {

class Document {
 public:
  /// The Naming decides when a node's label becomes its name.
  enum class Naming : std::uint8_t {
    always,
    // Labels replace ids such as 7 or n7, unless that would only put other numbers for numbers.
    over_serial_ids,
  };

  Document(const Parsing& parsing, Naming naming);

  /// Says how well an attribute of this name serves as an edge's weight, as Preferred::offer()
  /// needs it.
  [[nodiscard]] std::size_t weight_place(std::string_view name) const;

  /// An empty label or weight means that the node or the edge has none.
  void add_node(std::string_view id, std::string_view label);
  void add_edge(Id source, Id target, std::string_view weight, bool undirected);
  /// Makes the edges so far undirected too, since a file may state its direction after them.
  void make_undirected(bool is_stated);
  void note_direction_by_default() { is_stated_ = false; }
  void always_name_by_labels() { naming_ = Naming::always; }
  void finish() const;

 private:
  const Parsing& parsing_;
  Naming naming_;
  std::string weight_name_;
  /// is_stated_ is false if edges are undirected only by the format's default.
  bool is_stated_ = true;
  std::uint64_t edges_ = 0;
  std::uint64_t weighted_ = 0;
  std::uint64_t undirected_ = 0;
  bool has_other_labels_ = false;
  bool has_only_numbers_ = true;
  bool has_serial_ids_ = true;
};

/// A Preferred keeps the value under the best of several names, such as "weight" before "value".
struct Preferred {
  std::string value;
  std::size_t place = SIZE_MAX;

  /// Returns the place of a name in a list like " a b c ", or SIZE_MAX if it is not there. A name
  /// in another case comes just behind its exact spelling.
  static std::size_t place_of(std::string_view name, std::string_view names);
  void offer(std::size_t its_place, std::string_view its_value) {
    if (its_place >= place || its_value.empty()) return;
    place = its_place;
    value = its_value;
  }
};

constexpr std::string_view kLabelAttributes = " label name ";

}  // namespace pagerank::detail
