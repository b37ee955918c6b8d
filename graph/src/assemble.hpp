// Assembling takes any input through the plan and the builder into a store.
#pragma once

#include "graph/src/matrix/building/input.hpp"
#include "graph/src/matrix/matrix.hpp"

namespace pagerank::detail {

/// Lays the input out as the options ask. Every process of a team passes the same input.
Graph assemble(Input input, const BuildOptions& options);

/// Returns the plan, or throws what assemble() would for these options, without doing the work.
Plan plan_for(Job job, const BuildOptions& options);

}  // namespace pagerank::detail
