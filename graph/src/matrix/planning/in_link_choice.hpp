// The planner's last decision is whether a graph gets in-links, and whether they replace its slabs.
#pragma once

#include "graph/src/matrix/edge_types/in_links.hpp"

namespace pagerank::detail {

/// Completes a plan whose `is_left_to_us` is set. Returns null if the graph gets no in-links.
std::shared_ptr<LazyInLinks> plan_in_links(Plan& plan, const InLinks::Recipe& job);

}  // namespace pagerank::detail
