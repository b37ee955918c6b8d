// What the ranks and shapes of runs say, where answers.hpp is about their times.
#pragma once

#include "bench/answers.hpp"

namespace pagerank::cli {

Answer synthetic_against_real(const RunResult& synthetic, const RunResult& real);
/// One sentence on how far the one stands in for the other.
std::string standing_in(const RunResult& synthetic, const RunResult& real);

/// The group has the runs of one graph.
Answer best_nodes_against_beta(const Group& group);
/// The most exact run for each beta, from the least beta up.
std::vector<const RunResult*> one_for_each_beta(const Group& group);

}  // namespace pagerank::cli
