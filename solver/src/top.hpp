#pragma once

#include <functional>
#include <span>

#include "solver/src/solution.hpp"

namespace pagerank::detail {

/// Hands over the best `count` nodes in order, in as many rounds as the memory budget demands.
/// In a team, every process gets them all.
void for_each_top(const Solution& solution, std::uint64_t count,
                  const std::function<void(std::span<const RankedNode>)>& visit);

}  // namespace pagerank::detail
