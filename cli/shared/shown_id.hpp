#pragma once

#include <string>

#include "pagerank/graph.hpp"

namespace pagerank::cli {

/// A ShownId is the id of a node or a query on its way out. It gives its text only in escaped
/// forms, so that no writer can let a name become a formula, a second field or a command to the
/// terminal.
class ShownId {
 public:
  ShownId(const Graph& graph, Node node) : id_(graph.id(node)), is_name_(graph.named()) {}
  /// Anything but a whole number is a name.
  explicit ShownId(std::string id);

  [[nodiscard]] std::string as_text() const;
  [[nodiscard]] std::string as_tsv() const;
  /// On a terminal, control codes are spelled out too.
  [[nodiscard]] std::string as_csv(bool on_terminal) const;
  [[nodiscard]] std::string as_json() const;

 private:
  std::string id_;
  bool is_name_;
};

}  // namespace pagerank::cli
