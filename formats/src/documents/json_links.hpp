// JsonLinks reads the edges of a JSON file. Each is an object whose keys are named as a table's
// columns are, or a list of a source, a target and perhaps a weight.
#pragma once

#include "formats/src/documents/document.hpp"
#include "formats/src/documents/json.hpp"
#include "formats/src/text/column_names.hpp"

namespace pagerank::detail {

/// All calls throw LineError for malformed text.
class JsonLinks {
 public:
  JsonLinks(const Parsing& parsing, JsonReader& json, Document& document)
      : parsing_(parsing),
        json_(json),
        document_(document),
        wanted_(wanted_columns(parsing.options)) {}

  /// Takes the next value, and adds it as an edge.
  void read();

  /// Takes a member's value. Cytoscape and Gephi nest members in "data" and "attributes".
  void read_member(std::string_view key);
  /// Tells whether the members so far name both ends.
  [[nodiscard]] bool has_ends();
  /// Adds the edge that the members so far describe, and forgets the members.
  void add_edge();
  /// Looks among the members so far, and returns an empty text if none has this key.
  [[nodiscard]] std::string_view value_of(std::string_view key) const;
  void forget() { count_ = 0; }

  /// Tells whether there were edges, and "source" and "target" were always numbers without quotes.
  [[nodiscard]] bool ends_are_numbers() const { return edges_ != 0 && ends_are_numbers_; }
  [[nodiscard]] std::uint64_t edges() const { return edges_; }
  [[nodiscard]] bool targets_are_lists() const { return edges_ != 0 && targets_are_lists_; }
  [[nodiscard]] bool looks_like_matrix() const { return only_chances_ && list_size_ == edges_; }

  /// In a mixed graph of Gephi, each edge may be undirected by itself.
  bool has_own_directions = false;
  bool has_directed_edges = false;  // has_directed_edges is set once an edge calls itself directed.

 private:
  struct KeyValue {
    std::string key;
    std::string value;
    std::size_t depth = 0;  // If two members have one key, the one that is less nested counts.
    bool is_number = false;
    bool is_list = false;
  };

  void read_list();
  /// Returns whether the first list is a header, and warns if its third item is a word.
  [[nodiscard]] bool judge_first_list() const;
  void take(std::string_view key);
  [[nodiscard]] const KeyValue* find(std::string_view key) const;

  const Parsing& parsing_;
  JsonReader& json_;
  Document& document_;
  std::vector<std::string> wanted_;
  /// Only the first `count_` members belong to this edge. The others stay for their memory.
  std::vector<KeyValue> members_;
  std::size_t count_ = 0;
  std::string source_key_ = "source";
  std::string target_key_ = "target";
  std::uint64_t edges_ = 0;
  bool ends_are_numbers_ = true;
  bool targets_are_lists_ = true;
  /// only_chances_ stays true while every edge that is a list holds only numbers up to 1, as the
  /// rows of a matrix do.
  bool only_chances_ = true;
  std::size_t list_size_ = 0;
};

}  // namespace pagerank::detail
