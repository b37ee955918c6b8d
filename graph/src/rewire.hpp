// Makes a graph of the same nodes, whose edges are reversed, mirrored, merged or unweighted.
#pragma once

#include "graph/src/matrix/building/input.hpp"

namespace pagerank::detail {

struct Rewiring {
  bool reverse = false;
  bool mirror = false;
  bool drop_weights = false;
  bool merge_duplicates = false;
};

/// `name` stands for the input in errors.
Input rewired(const Input& input, const Rewiring& how, const BuildOptions& build,
              const std::string& name);

}  // namespace pagerank::detail
