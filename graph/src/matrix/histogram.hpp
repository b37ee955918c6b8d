// A histogram counts values by their powers of two.
#pragma once

#include <array>
#include <bit>

#include "pagerank/source.hpp"

namespace pagerank::detail {

/// The counts have a fixed size, so that the processes of a team can add theirs up.
class HistogramCounts {
 public:
  void add(std::uint64_t value) { ++counts_[std::bit_width(value)]; }
  void add_length(Node source, Node destination) {
    add(std::max(source, destination) - std::min(source, destination));
  }

  HistogramCounts& operator+=(const HistogramCounts& other) {
    for (std::size_t entry = 0; entry < counts_.size(); ++entry)
      counts_[entry] += other.counts_[entry];
    return *this;
  }

  [[nodiscard]] Histogram histogram() const {
    Histogram used(counts_.begin(), counts_.end());
    while (!used.empty() && used.back() == 0) used.pop_back();
    return used;
  }

 private:
  std::array<std::uint64_t, 65> counts_{};
};

}  // namespace pagerank::detail
