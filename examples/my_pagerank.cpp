// A block-stripe PageRank to start from. Change it, and let the benchmark check and time it:
//
//   c++ -std=c++20 -O2 my_pagerank.cpp -o mine
//   bench_pagerank --blocks=2,10 --program='mine=./mine {graph} {nodes} {beta} {epsilon} {blocks}'
#include <chrono>
#include <cmath>
#include <fstream>
#include <iostream>
#include <numeric>
#include <string>
#include <vector>

namespace {

struct Link {
  unsigned source;
  unsigned target;
};

/// Stripe b holds the links that lead into block b of the ranks.
using Stripes = std::vector<std::vector<Link>>;

std::vector<double> pagerank(const Stripes& stripes, const std::vector<unsigned>& degrees,
                             double beta, double epsilon) {
  const auto nodes = static_cast<double>(degrees.size());
  std::vector<double> ranks(degrees.size(), 1 / nodes);
  for (double change = INFINITY; change > epsilon;) {
    std::vector<double> sums(ranks.size());
    for (const std::vector<Link>& stripe : stripes) {
      for (const auto& [source, target] : stripe)
        sums[target] += beta * ranks[source] / degrees[source];
    }
    // What no link has carried, the teleports and the dead ends' rank, goes to all nodes.
    const double rest = (1 - std::accumulate(sums.begin(), sums.end(), 0.0)) / nodes;
    change = 0;
    for (std::size_t node = 0; node < ranks.size(); ++node) {
      change += std::abs(sums[node] + rest - ranks[node]);
      ranks[node] = sums[node] + rest;
    }
  }
  return ranks;
}

}  // namespace

int main(int argc, char** argv) {
  std::ifstream file(argc == 6 ? argv[1] : "");
  if (!file) {
    std::cerr << "Usage: mine GRAPH NODES BETA EPSILON BLOCKS\n";
    return 2;
  }
  // Each line of the file is an edge, and the ids run from 0 to NODES - 1.
  std::vector<unsigned> degrees(std::stoul(argv[2]));
  Stripes stripes(std::stoul(argv[5]));
  for (Link link{}; file >> link.source >> link.target;) {
    ++degrees.at(link.source);
    stripes.at(link.target * stripes.size() / degrees.size()).push_back(link);
  }

  const auto start = std::chrono::steady_clock::now();
  const auto ranks = pagerank(stripes, degrees, std::stod(argv[3]), std::stod(argv[4]));
  const std::chrono::duration<double> solving = std::chrono::steady_clock::now() - start;
  std::cerr << "solve_seconds=" << solving.count() << '\n';
  std::cout.precision(10);
  for (std::size_t node = 0; node < ranks.size(); ++node)
    std::cout << node << ' ' << ranks[node] << '\n';
}
