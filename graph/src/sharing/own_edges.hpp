// The edges into one process's stripes, on their way from sources that are nodes to slots.
#pragma once

#include <functional>
#include <memory>

#include "graph/src/matrix/structures/store.hpp"
#include "graph/src/sharing/owners.hpp"
#include "graph/src/store/segment.hpp"

namespace pagerank::detail {

class OwnEdges {
 public:
  using Visit = std::function<void(std::span<Slab> slabs)>;

  virtual ~OwnEdges() = default;
  /// Hands over all slabs, whole chunks at a time and in the order of their sources. `visit` must
  /// renumber them, as a Renumberer does.
  virtual void survey(const Plan& plan, const Visit& visit) = 0;
  /// Gives up the edges. `slots` are those of each chunk.
  virtual std::shared_ptr<const Store> store(const std::vector<Range>& slots) = 0;
};

std::unique_ptr<OwnEdges> edges_in_memory(const Owners& owners, HeldSlabs held);
/// The file is only read, so its sources are renumbered anew in every sweep.
std::unique_ptr<OwnEdges> edges_in_file(const Owners& owners, std::shared_ptr<const File> file,
                                        SegmentDecoder decoder, std::vector<SegmentPlace> places);

}  // namespace pagerank::detail
