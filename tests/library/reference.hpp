// Expected values that owe nothing to the code under test.
#pragma once

#include <vector>

#include "pagerank/generate.hpp"
#include "pagerank/solve.hpp"

namespace pagerank::testing {

struct SmallGraph {
  Node nodes = 0;
  std::vector<Edge> edges{};
  std::vector<double> weights{};
  NodeValues personalization{};
  NodeValues dangling{};
};

/// Solves (I - beta P) r = (1 - beta) t by Gaussian elimination.
std::vector<double> exact_ranks(const SmallGraph& graph, double beta);

/// So many steps of the power iteration, for a graph too large for that and without repeated edges.
std::vector<double> iterated_ranks(const SmallGraph& graph, double beta, int iterations);

std::vector<double> all_ranks(const Graph& graph, const SolveOptions& options = {});
std::vector<Ranking> solve_all(const Graph& graph, const std::vector<NodeValues>& personalizations,
                               const SolveOptions& options);
double distance(const std::vector<double>& a, const std::vector<double>& b);

/// Each node's destinations, as the model draws them.
std::vector<std::vector<Node>> drawn_rows(const GeneratorOptions& options);

/// The power iteration at beta 0.85, straight from the drawn rows.
std::vector<double> textbook_ranks(const GeneratorOptions& options, int iterations);

/// How many standard deviations Pearson's statistic lies from its mean.
double chi_square_score(const std::vector<double>& counts, const std::vector<double>& shares);

}  // namespace pagerank::testing
