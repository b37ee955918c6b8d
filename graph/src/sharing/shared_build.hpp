// Each process builds the edges of a part of the sources, and sends them to their stripes' owners.
#pragma once

#include "graph/src/matrix/matrix.hpp"
#include "graph/src/sharing/own_edges.hpp"

namespace pagerank::detail {

class SharedBuild {
 public:
  /// Reads this process's part of the sources, and settles the matrix's facts.
  SharedBuild(Matrix& matrix, const RowSource& source);

  /// Returns the edges of each stripe, counted over the whole team.
  [[nodiscard]] const std::vector<std::uint64_t>& stripe_edges() const { return stripe_edges_; }
  /// Sends the edges and the out-links to their owners, and returns this process's edges. The
  /// stripes must have their owners by now, and the plan its storage.
  OwnEdges hand_over();

 private:
  [[nodiscard]] Range sources_of(std::size_t process) const;
  void survey_sources();
  void exchange_edges(const std::function<void(const Message& segment)>& take);
  template <class T>
  void exchange_column(const Column<T>& built, const Column<T>& owned);

  Matrix& matrix_;
  Team& team_;
  const RowSource& source_;
  const Shape& shape_;
  Range chunks_;
  OutLinks built_links_;
  std::vector<std::uint64_t> stripe_edges_;
  // The slabs are kept if they fit, and else built a second time when they are sent.
  std::unique_ptr<Arena> built_memory_;
  std::vector<Slab> built_;
  std::uint64_t built_bytes_ = 0;
};

}  // namespace pagerank::detail
