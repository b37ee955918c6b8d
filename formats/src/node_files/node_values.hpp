// The readers of node values, of chosen nodes and of queries share these helpers.
#pragma once

#include "pagerank/load.hpp"

namespace pagerank::detail {

constexpr std::string_view kValueNames = " value weight rank score pagerank ";

/// Finds the node of an id in any form that `pagerank rank` writes.
std::optional<Node> find_written(const Graph& graph, std::string_view id);

class UnknownIds {
 public:
  explicit UnknownIds(const ReadOptions& options) : are_ignored_(options.ignore_unknown_ids) {}
  /// Counts an unknown id if such ids are ignored, and otherwise throws a LineError. An id that is
  /// not UTF-8 always throws.
  void meet(std::string_view id);
  void tell_count(const Note& note, const std::string& file) const;
  [[nodiscard]] bool any() const { return count_ != 0; }

 private:
  bool are_ignored_;
  std::uint64_t count_ = 0;
};

bool all_zero(const std::vector<std::pair<Node, double>>& values);

}  // namespace pagerank::detail
