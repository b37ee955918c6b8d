// These answers come from the ranks and shapes of runs, where those of answers.hpp come from their
// times.
#pragma once

#include "bench/answers.hpp"

namespace pagerank::cli {

Answer synthetic_against_real(const RunResult& synthetic, const RunResult& real);
/// Says how well the synthetic graph stands in for the real one.
std::string standing_in(const RunResult& synthetic, const RunResult& real);

/// The group must hold the runs of one graph.
Answer best_nodes_against_beta(const Group& group);
/// Returns the most exact run for each beta, from the least beta up.
std::vector<const RunResult*> one_for_each_beta(const Group& group);

}  // namespace pagerank::cli
