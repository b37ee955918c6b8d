#include "bench/csr_baseline.hpp"

#include <cmath>
#include <numeric>

#include "graph/src/base/machine.hpp"

namespace pagerank::baseline {

CsrPull::CsrPull(const detail::RowSource& source) : first_in_link_(source.shape().nodes + 2) {
  source.for_each_chunk([&](detail::Rows& rows) {
    out_degrees_.insert(out_degrees_.end(), rows.degrees.begin(), rows.degrees.end());
    for (std::uint64_t edge = 0; edge < rows.edges; ++edge) {
      ++first_in_link_[rows.destinations[edge] + std::size_t{2}];
    }
  });
  std::partial_sum(first_in_link_.begin(), first_in_link_.end(), first_in_link_.begin());
  in_links_.room(first_in_link_.back());
  source.for_each_chunk([&](detail::Rows& rows) {
    rows.for_each([&](Node node, detail::Range row) {
      for (auto edge = row.begin; edge < row.end; ++edge) {
        in_links_[first_in_link_[rows.destinations[edge] + std::size_t{1}]++] = node;
      }
    });
  });
}

std::vector<double> CsrPull::solve(double beta, int iterations, double& residual) const {
  const std::size_t nodes = out_degrees_.size();
  std::vector<double> ranks(nodes, 1 / static_cast<double>(nodes));
  const detail::Buffer<double> share_memory(nodes);
  double* shares = share_memory.data();
  const Node* in_links = in_links_.data();
  for (int iteration = 0; iteration < iterations; ++iteration) {
    double dead_end_rank = 0;
#pragma omp parallel for reduction(+ : dead_end_rank) num_threads(detail::available_cores())
    for (std::size_t node = 0; node < nodes; ++node) {
      shares[node] = out_degrees_[node] == 0 ? 0 : ranks[node] / out_degrees_[node];
      if (out_degrees_[node] == 0) dead_end_rank += ranks[node];
    }
    const double teleport = (beta * dead_end_rank + 1 - beta) / static_cast<double>(nodes);
    double change = 0;
#pragma omp parallel for reduction(+ : change) schedule(dynamic, 4096) num_threads(detail::available_cores())
    for (std::size_t node = 0; node < nodes; ++node) {
      double sum = 0;
      for (auto link = first_in_link_[node]; link < first_in_link_[node + 1]; ++link) {
        sum += shares[in_links[link]];
      }
      const double rank = beta * sum + teleport;
      change += std::abs(rank - ranks[node]);
      ranks[node] = rank;
    }
    residual = change;
  }
  return ranks;
}

}  // namespace pagerank::baseline
