// Labels lead from a node's index to the id or name that its file gave it, and back.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/src/column.hpp"
#include "pagerank/graph.hpp"

namespace pagerank::detail {

/// The nodes' original ids ascend with the node index.
struct Labels {
  enum class Kind : std::uint8_t { consecutive = 0, numbers = 1, names = 2 };

  Kind kind = Kind::consecutive;
  std::uint64_t first = 0;         // If the ids are consecutive, node 0 has this one.
  Column<std::uint64_t> values{};  // These are each node's id, or where its name ends in `text`.
  Column<char> text{};

  [[nodiscard]] bool named() const { return kind == Kind::names; }
  [[nodiscard]] std::uint64_t number(std::uint64_t node) const {
    return kind == Kind::consecutive ? first + node : values.get(node);
  }
  [[nodiscard]] std::string id(std::uint64_t node) const;
  [[nodiscard]] std::optional<Node> find(std::string_view wanted, std::uint64_t nodes) const;
  [[nodiscard]] std::uint64_t resident_bytes() const {
    return values.resident_bytes() + text.resident_bytes();
  }
};

}  // namespace pagerank::detail
