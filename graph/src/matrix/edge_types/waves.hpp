// A Gauss-Seidel sweep takes the nodes in waves. A wave sees the new shares of the waves before it,
// and its own parts are swept in parallel. The waves decide the bits of the result, so they follow
// the cores that the machine has, and never the threads that a job uses.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/src/range.hpp"

namespace pagerank::detail {

/// Returns runs of tiles of about equal work, which is counted in edges.
std::vector<Range> cut_into_waves(std::span<const std::uint64_t> work, int cores);

/// Says into how many parts of equal work to cut each tile of one wave, so that no core waits long
/// for the others. The tiles that hold hubs get the most.
std::vector<std::uint64_t> count_parts(std::span<const std::uint64_t> work, int cores);

/// Says how many equal tiles, which cannot be cut, make a wave that keeps all cores busy.
std::uint64_t tiles_in_a_wave(std::uint64_t tiles, std::uint64_t total_work, int cores);

}  // namespace pagerank::detail
