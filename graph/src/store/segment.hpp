// A segment is a part of a slab as self-checking bytes: one stripe's in a stripe file, and one
// process's in a message.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/src/file.hpp"
#include "graph/src/matrix/building/rows.hpp"
#include "graph/src/matrix/edge_types/slab.hpp"

namespace pagerank::detail {

struct SegmentHeader {
  std::uint64_t hash;  // This is the hash of the rest of the segment.
  std::uint32_t first_source;
  std::uint32_t sources;
  std::uint32_t cells;
  std::uint32_t edges;

  [[nodiscard]] std::uint64_t bytes(bool weighted) const {
    return sizeof(SegmentHeader) + Slab::bytes_for(cells, edges, weighted);
  }
};

SegmentHeader header_of(std::span<const std::byte> segment);

/// A SegmentPlace tells where a segment lies in a file.
struct SegmentPlace {
  std::uint64_t first_source;
  std::uint64_t offset;
  std::uint64_t bytes;

  bool operator<(const SegmentPlace& other) const {
    return std::pair(first_source, offset) < std::pair(other.first_source, other.offset);
  }
};

struct HeldSlabs {
  std::vector<Slab> slabs;
  std::shared_ptr<const void> memory;  // The slabs point into this memory.
};

inline std::uint64_t segment_bytes(const Slab& part) {
  return sizeof(SegmentHeader) + part.bytes();
}

/// `into` is segment_bytes(part) long and 8-byte aligned.
void encode_segment(const Slab& part, std::span<std::byte> into);

class SegmentDecoder {
 public:
  /// A segment may lead into all of `stripes`, or else into any one stripe.
  SegmentDecoder(const Tiling& tiling, const Shape& shape, std::string origin,
                 std::optional<Range> stripes = std::nullopt)
      : tiling_(tiling), shape_(shape), origin_(std::move(origin)), stripes_(stripes) {}

  /// Appends views of the whole segments at the start of `bytes`; returns the bytes they take.
  /// Each is checked so far that no kernel can be led out of bounds.
  std::size_t decode(std::span<const std::byte> bytes, int threads, std::vector<Slab>& slabs) const;
  /// Appends views of the segments as decode() does, but `bytes` must end with a whole segment.
  void decode_all(std::span<const std::byte> bytes, int threads, std::vector<Slab>& slabs) const;

  [[noreturn]] void refuse(const char* what) const;

 private:
  [[nodiscard]] Slab check(std::span<const std::byte> segment) const;

  Tiling tiling_;
  Shape shape_;
  std::string origin_;
  std::optional<Range> stripes_;
};

/// PlacedSegments are edges that stay in a file, with all that it takes to read them from there.
struct PlacedSegments {
  std::shared_ptr<const File> file;
  SegmentDecoder decoder;
  std::vector<SegmentPlace> places;
};

}  // namespace pagerank::detail
