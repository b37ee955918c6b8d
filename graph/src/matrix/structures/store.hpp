// The interface to tiled stripes, whether in memory, in a stripe file or in SQLite.
#pragma once

#include <functional>
#include <memory>

#include "graph/src/matrix/edge_home.hpp"
#include "graph/src/matrix/planning/plan.hpp"
#include "graph/src/matrix/structures/batch.hpp"

namespace pagerank::detail {

/// One reader's position and buffers.
class Scanner {
 public:
  /// `last` promises that no batch follows; a scan may also end without saying so.
  using Visit = std::function<void(const Batch& batch, bool last)>;

  virtual ~Scanner() = default;
  /// Hands over the stripes' edges, each tile's in source order. A batch in memory may hold other
  /// stripes' too. Returns the bytes that it read.
  virtual std::uint64_t scan(Range stripes, const Visit& visit) = 0;
};

/// Where the stripes live.
class Store : public EdgeHome {
 public:
  [[nodiscard]] virtual std::unique_ptr<Scanner> scanner(const Plan& plan) const = 0;
};

/// A store on disk, which can also be read by source and so be laid out again.
class DiskStore : public Store {
 public:
  using EdgeVisit = std::function<void(Node source, Node destination, double weight)>;
  /// Every stripe's edges from one chunk of sources. Thread-safe.
  virtual void edges_from(Range sources, const EdgeVisit& visit) const = 0;
};

}  // namespace pagerank::detail
