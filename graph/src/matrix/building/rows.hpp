// The builder reads a graph as rows: the out-links of one chunk of sources at a time.
#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "base/src/buffer.hpp"
#include "graph/src/matrix/planning/locality.hpp"
#include "graph/src/matrix/planning/partition.hpp"
#include "pagerank/graph.hpp"

namespace pagerank::detail {

/// Rows hold the out-links of consecutive sources, row after row. They are reused from chunk to
/// chunk.
struct Rows {
  Range sources;
  std::vector<std::uint32_t> degrees;
  std::uint64_t edges = 0;
  bool weighted = false;
  Buffer<Node> destinations;
  Buffer<double> weights;

  std::span<const std::uint16_t> row_of_edge;  // index_edges() notes each edge's row here.

  /// Fills in `row_of_edge`, unless that is done already. Dropping edges makes the index stale.
  void index_edges();
  /// A caller that knows each edge's row already gets the index here, and fills it in itself.
  std::span<std::uint16_t> edges_to_index();
  /// Starts a chunk with every degree 0.
  void reset(Range source_range, bool with_weights);
  /// Makes room for the edges that `degrees` announce.
  void allocate_edges();
  void allocate_edges(std::uint64_t count);
  /// Tells where each row starts.
  [[nodiscard]] std::vector<std::uint32_t> starts() const;

  /// Calls `visit(source, edge range)` for each row.
  template <class Visit>
  void for_each(Visit&& visit) const {
    std::uint64_t edge = 0;
    for (std::size_t row = 0; row < degrees.size(); ++row) {
      visit(static_cast<Node>(sources.begin + row), Range{edge, edge + degrees[row]});
      edge += degrees[row];
    }
  }

  /// Fills the rows from edges in any order. `edges_to(visit)` is called twice, and calls
  /// `visit(source, destination, weight)` for each edge. A row keeps the order it was given in.
  template <class EdgesTo>
  void collect(EdgesTo&& edges_to) {
    edges_to([counts = degrees.data(), first = sources.begin](Node source, Node, double) {
      ++counts[source - first];
    });
    allocate_edges();
    std::vector<std::uint32_t> next_edges = starts();
    edges_to([next = next_edges.data(), first = sources.begin, nodes = destinations.data(),
              values = weighted ? weights.data() : nullptr](Node source, Node destination,
                                                            double weight) {
      const std::uint32_t edge = next[source - first]++;
      nodes[edge] = destination;
      prefetch_behind(nodes + edge);
      if (values != nullptr) values[edge] = weight;
    });
  }

 private:
  Buffer<std::uint16_t> row_scratch_;
};

/// Returns each edge's row, from 0. With it, a loop over edges needs no unpredictable branch for
/// each row.
std::span<const std::uint16_t> row_of_each_edge(std::span<const std::uint32_t> degrees,
                                                Buffer<std::uint16_t>& scratch);

/// Estimates the work of a sweep, in which a node takes about as long as two edges.
constexpr std::uint64_t cost_in_edges(std::uint64_t nodes, std::uint64_t edges) {
  return edges + 2 * nodes;
}

/// Returns how many threads to use. For few edges, waking other threads costs more than they save.
constexpr int threads_for(std::uint64_t edges, int threads) { return edges < 49152 ? 1 : threads; }

/// A Shape is what the planner must know before any edge is laid out.
struct Shape {
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;  // The number of edges is an estimate.
  bool weighted = false;
  /// A chunk has so many sources: a power of two, at most kOffsetSpan.
  std::uint64_t chunk_nodes = 0;
  std::uint64_t chunk_edges = 0;    // The largest chunk has about so many edges.
  std::uint64_t worker_bytes = 0;   // Reading one chunk takes so many bytes beside its Rows.
  std::uint64_t held_bytes = 0;     // The source keeps so many bytes in memory.
  std::uint64_t reading_bytes = 0;  // Making the source takes at least so many bytes.

  Locality locality{};

  /// Tells whether numbers from a file describe a shape.
  [[nodiscard]] bool possible() const {
    return std::has_single_bit(chunk_nodes) && chunk_nodes <= kOffsetSpan &&
           chunk_edges <= std::min<std::uint64_t>(edges, UINT32_MAX);
  }
  /// Returns the memory that it takes to go through the rows on one thread.
  [[nodiscard]] std::uint64_t bytes_to_read_rows() const {
    return held_bytes + worker_bytes + chunk_edges * 24 + kMiB;
  }
  [[nodiscard]] std::uint64_t chunks() const { return ceil_div(nodes, chunk_nodes); }
  /// Returns the chunks that one of so many processes builds.
  [[nodiscard]] Range chunks_of(std::uint64_t process, std::uint64_t processes) const {
    return {chunks() * process / processes, chunks() * (process + 1) / processes};
  }
  [[nodiscard]] Range chunk(std::uint64_t index) const {
    return {index * chunk_nodes, std::min(nodes, (index + 1) * chunk_nodes)};
  }
};

constexpr std::uint64_t kUsualChunks = 16;

/// Chooses how many sources a chunk has, so that there are enough chunks to share among threads,
/// each with about a million edges at most.
std::uint64_t chunk_nodes_for(std::uint64_t nodes, std::uint64_t edges,
                              std::uint64_t wanted_chunks = kUsualChunks);

/// A RowSource is a graph as models, readers and stored files hand it to the builder.
class RowSource {
 public:
  virtual ~RowSource() = default;
  [[nodiscard]] const Shape& shape() const { return shape_; }
  /// Each chunk has at most so many edges. The span is empty if the chunks are to be read in their
  /// order.
  [[nodiscard]] std::span<const std::uint64_t> edges_by_chunk() const { return edges_by_chunk_; }
  /// Any chunk may be read any number of times and from any thread, always with the same result.
  virtual void read(std::uint64_t chunk, Rows& rows) const = 0;

  /// Throws if the source knows the checksum of all its rows, and the given one differs.
  virtual void check(std::uint64_t) const {}

  /// A layout that reads the rows twice has made room by the first reading, so a caller's arrays
  /// that change in between would overrun it. This returns the checksum, or throws if the chunk
  /// has had another.
  std::uint64_t confirmed(std::uint64_t chunk, std::uint64_t checksum) const;

  /// Reads every chunk in order on this thread.
  void for_each_chunk(const std::function<void(Rows&)>& visit) const;

 protected:
  Shape shape_;
  std::vector<std::uint64_t> edges_by_chunk_;

 private:
  mutable std::mutex checksums_mutex_;
  mutable std::vector<std::optional<std::uint64_t>> checksums_;
};

}  // namespace pagerank::detail
