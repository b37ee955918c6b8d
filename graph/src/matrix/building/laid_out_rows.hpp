// LaidOutRows reads the edges of a stored file or of a built graph back by source, to lay them out
// differently or to write them.
#pragma once

#include "graph/src/matrix/building/builder.hpp"
#include "graph/src/matrix/edges.hpp"

namespace pagerank::detail {

class LaidOutRows : public RowSource {
 public:
  struct LaidOut {
    std::string name;  // The name opens the message that the edges are damaged.
    Shape shape;
    Facts facts;
    OutLinks out_links;
    std::shared_ptr<const Edges> edges;
    /// Edges that cannot find a source are walked by this plan. A stored file has none.
    std::shared_ptr<const Plan> plan{};
  };

  /// Each walk over all edges picks out a band of chunks, whose rows take up to `band_bytes`.
  explicit LaidOutRows(LaidOut origin, std::uint64_t band_bytes = 0);

  void read(std::uint64_t chunk, Rows& rows) const override;
  void check(std::uint64_t checksum) const override;

 private:
  void fill(Range sources, std::uint64_t most_edges, Rows& rows) const;

  LaidOut origin_;
  std::shared_ptr<const void> snapshot_;
  std::uint64_t band_chunks_ = 1;
  mutable std::mutex band_mutex_;
  mutable Rows band_;
  mutable std::vector<std::uint32_t> band_starts_;
};

}  // namespace pagerank::detail
