// A Store is the interface to stripes of slabs, whether in memory, in a stripe file or in SQLite.
#pragma once

#include "graph/src/matrix/edges.hpp"

namespace pagerank::detail {

class Store : public Edges {
 public:
  void walk(Range stripes, EdgeReader& reader) const final;
  /// Only a process's part of a shared graph cannot find its sources, and that is never read back.
  [[nodiscard]] bool finds_sources() const final { return true; }
};

}  // namespace pagerank::detail
