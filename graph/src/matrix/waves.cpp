#include "graph/src/matrix/waves.hpp"

#include <algorithm>
#include <numeric>

#include "base/src/machine.hpp"

namespace pagerank::detail {

std::vector<Range> cut_into_waves(std::span<const std::uint64_t> work) {
  constexpr std::uint64_t kMostWaves = 8;       // More save hardly a sweep.
  constexpr std::uint64_t kWorthAWave = 12288;  // For each core, as all wait for a wave's end.
  constexpr int kMostCores = 32;
  const std::uint64_t total = std::accumulate(work.begin(), work.end(), std::uint64_t{0});
  const std::uint64_t cores = std::min(installed_cores(), kMostCores);
  const std::uint64_t wanted =
      std::clamp<std::uint64_t>(total / cores / kWorthAWave, 1, kMostWaves);
  std::vector<Range> waves;
  std::vector<std::uint64_t> loads(cores);
  std::uint64_t first = 0;
  std::uint64_t taken = 0;
  for (std::uint64_t part = 0; part < work.size(); ++part) {
    *std::ranges::min_element(loads) += work[part];
    taken += work[part];
    const bool balanced = std::ranges::max(loads) * cores <= taken + taken / 8;
    if ((balanced && taken * wanted >= total - total / 8) || part + 1 == work.size()) {
      waves.push_back({first, part + 1});
      first = part + 1;
      taken = 0;
      std::ranges::fill(loads, 0);
    }
  }
  return waves;
}

}  // namespace pagerank::detail
