// What every store of edges can say about itself, whatever its packing.
#pragma once

#include <memory>

#include "base/src/file.hpp"

namespace pagerank::detail {

class EdgeHome {
 public:
  virtual ~EdgeHome() = default;
  /// Null in memory.
  [[nodiscard]] virtual const File* file() const { return nullptr; }
  /// While this is held, what another program writes to a database is not seen.
  [[nodiscard]] virtual std::shared_ptr<const void> snapshot() const { return nullptr; }
};

}  // namespace pagerank::detail
