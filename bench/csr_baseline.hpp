// The plain threaded pull loop that the tuned path has to beat.
#pragma once

#include <cstdint>
#include <vector>

#include "graph/src/matrix/rows.hpp"

namespace pagerank::baseline {

class CsrPull {
 public:
  explicit CsrPull(const detail::RowSource& source);
  /// The same steps as solve() takes, dead ends and residual included.
  [[nodiscard]] std::vector<double> solve(double beta, int iterations, double& residual) const;

 private:
  std::vector<std::uint32_t> out_degrees_;
  std::vector<std::uint64_t> first_in_link_;
  detail::Buffer<Node> in_links_;  // On huge pages, as the tuned path's edges are.
};

}  // namespace pagerank::baseline
