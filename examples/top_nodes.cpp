// Prints the five best nodes of a graph file, or of a random graph if none is named.
#include <iostream>
#include <pagerank/generate.hpp>
#include <pagerank/load.hpp>
#include <pagerank/solve.hpp>

int main(int argc, char** argv) {
  try {
    // For edges in memory: pagerank::from_edges(nodes, edges).
    const pagerank::Graph graph =
        argc > 1 ? pagerank::load(argv[1]) : pagerank::generate({.nodes = 100'000, .seed = 1});
    const pagerank::Ranking ranking = pagerank::solve(graph, {.beta = 0.85, .epsilon = 1e-9});
    for (const auto& [node, rank] : ranking.top(5)) {
      std::cout << graph.id(node) << '\t' << rank << '\n';
    }
    return ranking.converged() && ranking.verify().verified ? 0 : 1;
  } catch (const pagerank::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
