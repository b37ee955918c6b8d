// A model's edges reach the builder directly, through a list, or through a dense matrix.
#pragma once

#include "graph/src/assemble.hpp"
#include "pagerank/generate.hpp"

namespace pagerank::detail {

/// Checks the options and says what the route will need, without drawing anything.
Job generator_job(const GeneratorOptions& options);

/// Returns the builder's input. The direct route draws nothing yet, and the other routes build
/// their intermediate form here.
Input generator_input(const GeneratorOptions& options, const BuildOptions& build);

}  // namespace pagerank::detail
