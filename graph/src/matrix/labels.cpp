#include "graph/src/matrix/labels.hpp"

#include "base/src/fail.hpp"
#include "base/src/text.hpp"

namespace pagerank::detail {

std::string Labels::id(std::uint64_t node) const {
  if (!named()) return std::to_string(number(node));
  const Range name{node == 0 ? 0 : values.get(node - 1), values.get(node)};
  if (name.begin > name.end || name.end > text.range().end) {
    fail<InputError>("the stored name of node {} is damaged", node);
  }
  Buffer<char> scratch;
  const auto letters = text.read(name, scratch);
  return {letters.begin(), letters.end()};
}

std::optional<Node> Labels::find(std::string_view wanted, std::uint64_t nodes) const {
  std::uint64_t wanted_number = 0;
  if (!named()) {
    const auto parsed = parse_whole_number(wanted);
    if (!parsed) return std::nullopt;
    wanted_number = *parsed;
  }
  if (kind == Kind::consecutive) {
    const std::uint64_t node = wanted_number - first;
    return node < nodes ? std::optional(static_cast<Node>(node)) : std::nullopt;
  }
  for (Range left{0, nodes}; !left.empty();) {
    const std::uint64_t middle = left.begin + left.size() / 2;
    const auto order =
        named() ? id(middle).compare(wanted) <=> 0 : number(middle) <=> wanted_number;
    if (std::is_eq(order)) return static_cast<Node>(middle);
    left = std::is_lt(order) ? Range{middle + 1, left.end} : Range{left.begin, middle};
  }
  return std::nullopt;
}

}  // namespace pagerank::detail
