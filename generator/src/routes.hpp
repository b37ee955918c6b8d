// The routes from a model to the builder: direct, through a list, or through a dense matrix.
#pragma once

#include "graph/src/assemble.hpp"
#include "pagerank/generate.hpp"

namespace pagerank::detail {

/// Checks the options, and says what the route will need. Draws nothing.
Job generator_job(const GeneratorOptions& options);

/// The direct route draws nothing yet either; the others build their intermediate form here.
Input generator_input(const GeneratorOptions& options, const BuildOptions& build);

}  // namespace pagerank::detail
