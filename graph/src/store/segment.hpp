// A segment is one stripe's part of a slab as self-checking bytes, for a file or a message.
#pragma once

#include <string>
#include <vector>

#include "graph/src/matrix/slab.hpp"

namespace pagerank::detail {

struct SegmentHeader {
  std::uint64_t hash;  // Of the rest of the segment.
  std::uint32_t first_source;
  std::uint32_t sources;
  std::uint32_t cells;
  std::uint32_t edges;

  [[nodiscard]] std::uint64_t bytes(bool weighted) const {
    return sizeof(SegmentHeader) + Slab::bytes_for(cells, edges, weighted);
  }
};

inline std::uint64_t segment_bytes(const Slab& part) {
  return sizeof(SegmentHeader) + part.bytes();
}

/// `into` is segment_bytes(part) long and 8-byte aligned.
void encode_segment(const Slab& part, std::span<std::byte> into);

class SegmentDecoder {
 public:
  SegmentDecoder(const Tiling& tiling, bool weighted, std::string origin)
      : tiling_(tiling), weighted_(weighted), origin_(std::move(origin)) {}

  /// Appends views of the whole segments at the start of `bytes`; returns the bytes they take.
  /// Each is checked so far that no kernel can be led out of bounds.
  std::size_t decode(std::span<const std::byte> bytes, int threads, std::vector<Slab>& slabs) const;
  /// As decode(), where `bytes` must end with a segment.
  void decode_all(std::span<const std::byte> bytes, int threads, std::vector<Slab>& slabs) const;

  [[noreturn]] void refuse(const char* what) const;

 private:
  [[nodiscard]] Slab check(std::span<const std::byte> segment) const;

  Tiling tiling_;
  bool weighted_;
  std::string origin_;
};

}  // namespace pagerank::detail
