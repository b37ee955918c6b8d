// The plain kernel has the matrix as the textbook does, as triplets one after another without
// tiles.
#pragma once

#include <functional>
#include <span>

#include "base/src/buffer.hpp"
#include "base/src/range.hpp"
#include "graph/src/matrix/edges.hpp"

namespace pagerank::detail {

/// A TripletList is a view of the triplets that one chunk of sources has in one stripe, in source
/// order.
struct TripletList {
  Range sources;
  /// Each triplet is its source, the number of its destinations, and then those.
  std::span<const std::uint32_t> words;
  const double* weights = nullptr;  // There is a weight for each destination, or this is null.
  std::uint64_t edges = 0;

  /// Returns the bytes of the words, their padding and the weights.
  static std::uint64_t bytes_for(std::uint64_t triplets, std::uint64_t edges, bool weighted) {
    return triplets * 8 + round_up(edges * 4, 8) + (weighted ? edges * sizeof(double) : 0);
  }
};

/// A TripletStore holds the plain kernel's stripes, in memory, in a file or in SQLite.
class TripletStore : public Edges {
 public:
  using Visit = std::function<void(const TripletList& list)>;

  /// Hands over a stripe in source order, and returns the bytes that it read. A store on disk
  /// reads into `scratch`; one in memory leaves it alone, and threads may scan that at once.
  virtual std::uint64_t scan(std::uint64_t stripe, Buffer<std::byte>& scratch,
                             const Visit& visit) const = 0;
  void walk(Range stripes, EdgeReader& reader) const final;
};

}  // namespace pagerank::detail
