#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace pagerank::detail {

/// A ByteSource can be read at any offset, from any thread.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  /// Fills all of `into`, or throws.
  virtual void read(std::uint64_t offset, std::span<std::byte> into) const = 0;
};

}  // namespace pagerank::detail
