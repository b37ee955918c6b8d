// A Gauss-Seidel sweep takes the nodes in waves. A wave sees the new shares of the waves before it,
// and its own parts are swept in parallel.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/src/range.hpp"

namespace pagerank::detail {

/// Cuts parts, each of which is one thread's task and takes the given work in edges, into a few
/// runs that each keep the machine's cores busy. The waves decide the bits, so threads play no part
/// in them.
std::vector<Range> cut_into_waves(std::span<const std::uint64_t> work);

}  // namespace pagerank::detail
