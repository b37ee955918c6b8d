#include "graph/src/matrix/edge_types/waves.hpp"

#include <algorithm>
#include <numeric>

namespace pagerank::detail {
namespace {

constexpr int kMostCores = 32;
/// All cores wait for the end of a wave, which takes about as long as a sixth of this work.
constexpr std::uint64_t kWorkForACore = 24576;

std::uint64_t wanted_waves(std::uint64_t total_work, int cores) {
  // More than eight waves save hardly a sweep, and the more cores wait for each, the fewer pay.
  const std::uint64_t most_waves = cores <= 4 ? 8 : 5;
  // More cores would mean fewer waves. At most eight cores are counted, because a job on a large
  // machine often gets only a few of them.
  constexpr int kUsualCores = 8;
  return std::clamp<std::uint64_t>(total_work / std::min(cores, kUsualCores) / kWorkForACore, 1,
                                   most_waves);
}

/// Returns the work of the busiest core, if each part goes to the least busy one, the largest
/// first.
std::uint64_t longest_load(std::span<const std::uint64_t> work,
                           std::span<const std::uint64_t> parts, int cores) {
  std::vector<std::uint64_t> sizes;
  sizes.reserve(std::reduce(parts.begin(), parts.end()));
  for (std::size_t tile = 0; tile < work.size(); ++tile)
    sizes.insert(sizes.end(), parts[tile], work[tile] / parts[tile]);
  std::ranges::sort(sizes, std::greater());
  std::vector<std::uint64_t> loads(cores);
  for (const std::uint64_t size : sizes) *std::ranges::min_element(loads) += size;
  return std::ranges::max(loads);
}

}  // namespace

std::vector<Range> cut_into_waves(std::span<const std::uint64_t> work, int cores) {
  std::uint64_t left = std::reduce(work.begin(), work.end());
  const std::uint64_t wanted = wanted_waves(left, cores);
  std::vector<Range> waves;
  for (std::uint64_t first = 0; first < work.size(); first = waves.back().end) {
    const std::uint64_t fair = left / (wanted - waves.size());
    std::uint64_t end = first + 1;
    std::uint64_t taken = work[first];
    while (end < work.size() && taken + work[end] / 2 <= fair) taken += work[end++];
    waves.push_back({first, end});
    left -= taken;
  }
  return waves;
}

std::vector<std::uint64_t> count_parts(std::span<const std::uint64_t> work, int cores) {
  const std::uint64_t total = std::reduce(work.begin(), work.end());
  cores = static_cast<int>(
      std::clamp<std::uint64_t>(total / (kWorkForACore / 4), 1, std::min(cores, kMostCores)));
  std::vector<std::uint64_t> parts(work.size(), 1);
  // Parts of one wave do not see each other's new shares, so they are as few as will do.
  for (int cuts = 0;
       cuts < 4 * cores && longest_load(work, parts, cores) * cores > total + total / 10; ++cuts) {
    std::size_t largest = 0;
    for (std::size_t tile = 1; tile < work.size(); ++tile) {
      if (work[tile] * parts[largest] > work[largest] * parts[tile]) largest = tile;
    }
    ++parts[largest];
  }
  return parts;
}

std::uint64_t tiles_in_a_wave(std::uint64_t tiles, std::uint64_t total_work, int cores) {
  return round_up(ceil_div(tiles, wanted_waves(total_work, cores)), std::min(cores, kMostCores));
}

}  // namespace pagerank::detail
