#pragma once

#include <algorithm>
#include <cstdint>

namespace pagerank::detail {

/// A Range is a half-open run of indices, such as those of nodes, tiles or bytes.
struct Range {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;

  [[nodiscard]] std::uint64_t size() const { return end - begin; }
  [[nodiscard]] bool empty() const { return begin == end; }
  [[nodiscard]] bool contains(std::uint64_t index) const { return index >= begin && index < end; }
  [[nodiscard]] Range shifted(std::uint64_t by) const { return {begin + by, end + by}; }
  [[nodiscard]] Range scaled(std::uint64_t by) const { return {begin * by, end * by}; }
  [[nodiscard]] Range overlap(Range other) const {
    const std::uint64_t first = std::max(begin, other.begin);
    return {first, std::max(first, std::min(end, other.end))};
  }
};

constexpr std::uint64_t kKiB = 1024;
constexpr std::uint64_t kMiB = 1024 * kKiB;
constexpr std::uint64_t kMaxNodes = 0xFFFF'FFFF;

constexpr std::uint64_t ceil_div(std::uint64_t a, std::uint64_t b) {
  return a / b + (a % b != 0 ? 1 : 0);
}
constexpr std::uint64_t round_up(std::uint64_t a, std::uint64_t b) { return ceil_div(a, b) * b; }

/// Calls `visit` with consecutive parts of `whole`, each at most `step` long.
template <class Visit>
void for_each_part(Range whole, std::uint64_t step, Visit&& visit) {
  for (std::uint64_t first = whole.begin; first < whole.end; first += step) {
    visit(Range{first, std::min(whole.end, first + step)});
  }
}

}  // namespace pagerank::detail
