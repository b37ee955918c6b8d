// The builder reads a caller's compressed sparse rows where they lie.
#pragma once

#include "graph/src/ingest/integers.hpp"
#include "graph/src/ingest/row_rules.hpp"

namespace pagerank::detail {

/// The arrays must outlive the CompressedRows. Whatever is read from them is checked at that time.
class CompressedRows : public GivenRows {
 public:
  /// `weights` is empty in a graph that is not `weighted`.
  CompressedRows(Integers starts, Integers targets, std::span<const double> weights, bool weighted,
                 EdgeRules rules);

  void gather(std::uint64_t chunk, Rows& rows) const override;

 private:
  /// Returns the edges of these nodes. Throws InputError unless they lie in order within the
  /// targets.
  [[nodiscard]] Range edges_of(Range nodes) const;
  [[nodiscard]] Edge edge_at(std::uint64_t edge) const;
  [[noreturn]] void refuse_starts() const;
  [[noreturn]] void refuse_edges(Range edges) const;

  Integers starts_;
  Integers targets_;
  std::span<const double> weights_;
};

}  // namespace pagerank::detail
