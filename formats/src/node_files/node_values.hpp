// What the files of node values and of queries have in common.
#pragma once

#include "pagerank/load.hpp"

namespace pagerank::detail {

constexpr std::string_view kValueNames = " value weight rank score pagerank ";

/// The node of an id in any form that `pagerank rank` writes.
std::optional<Node> find_written(const Graph& graph, std::string_view id);

class UnknownIds {
 public:
  explicit UnknownIds(const ReadOptions& options) : are_ignored_(options.ignore_unknown_ids) {}
  /// Throws a LineError, unless they are ignored.
  void meet(std::string_view id);
  void tell_count(const Note& note, const std::string& file) const;
  [[nodiscard]] bool any() const { return count_ != 0; }

 private:
  bool are_ignored_;
  std::uint64_t count_ = 0;
};

bool all_zero(const std::vector<std::pair<Node, double>>& values);

}  // namespace pagerank::detail
