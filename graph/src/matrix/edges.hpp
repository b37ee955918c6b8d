// This interface gives the edges of a built graph, whatever their layout and wherever they are
// kept.
#pragma once

#include <array>
#include <functional>
#include <memory>

#include "base/src/file.hpp"
#include "base/src/parallel.hpp"
#include "graph/src/matrix/edge_types/batch.hpp"
#include "graph/src/matrix/planning/plan.hpp"

namespace pagerank::detail {

/// A Scanner holds one reader's position and buffers in a store of slabs.
class Scanner {
 public:
  /// `last` promises that no batch follows; a scan may also end without saying so.
  using Visit = std::function<void(const Batch& batch, bool last)>;

  virtual ~Scanner() = default;
  /// Hands over the stripes' edges, each tile's in source order. A batch in memory may hold other
  /// stripes' too. Returns the bytes that it read.
  virtual std::uint64_t scan(Range stripes, const Visit& visit) = 0;
};

struct WeightedEdge {
  Node source;
  Node destination;
  double weight;
};

class EdgeReader;

class Edges {
 public:
  using EdgeVisit = std::function<void(Node source, Node destination, double weight)>;

  virtual ~Edges() = default;
  /// Passes the edges of these stripes to the reader. Those in memory may come with all others.
  virtual void walk(Range stripes, EdgeReader& reader) const = 0;

  /// Tells whether edges_from() works. Rows are otherwise picked out of a walk over all edges.
  [[nodiscard]] virtual bool finds_sources() const { return false; }
  /// Visits every stripe's edges from one chunk of sources. Several threads may call it at once.
  virtual void edges_from(Range, const EdgeVisit&) const {}

  /// Returns null for a layout whose kernel reads the edges by itself.
  [[nodiscard]] virtual std::unique_ptr<Scanner> scanner(const Plan&) const { return nullptr; }
  /// Returns null for edges in memory.
  [[nodiscard]] virtual const File* file() const { return nullptr; }
  /// While the snapshot is held, what another program writes to a database is not seen.
  [[nodiscard]] virtual std::shared_ptr<const void> snapshot() const { return nullptr; }
};

/// Takes the edges of any layout in short runs. The kernels do not use this.
class EdgeReader {
 public:
  /// Makes ready what the edges from a source need, and returns the sources that are then ready.
  /// It is called between the runs, on the calling thread.
  using Cover = std::function<Range(std::uint64_t source)>;
  /// Runs that are used at the same time share no destination. The edges into a destination come in
  /// the same order on any threads.
  using Use = std::function<void(std::span<const WeightedEdge> run, int worker)>;

  EdgeReader(const Edges& edges, const Plan& own_plan, int threads, Cover own_cover)
      : plan(own_plan),
        cover(std::move(own_cover)),
        edges_(edges),
        threads_(threads),
        snapshot_(edges.snapshot()) {}

  void read(Range stripes, const Use& use) {
    use_ = &use;
    edges_.walk(stripes, *this);
  }

  /// A layout calls this with pieces that share no destination, and whose sources it has covered.
  /// `edges_of(piece, visit)` calls `visit(source, destination, weight)` for each edge of one.
  template <class EdgesOf>
  void take(Range pieces, EdgesOf edges_of) const {
    parallel_for(pieces.size(), threads_, [&](std::size_t item, int worker) {
      std::array<WeightedEdge, kRunEdges> run;
      WeightedEdge* next = run.data();
      edges_of(pieces.begin + item, [&](Node source, Node destination, double weight) {
        *next++ = {source, destination, weight};
        if (next == run.data() + kRunEdges) (*use_)({next = run.data(), kRunEdges}, worker);
      });
      if (next != run.data()) (*use_)({run.data(), next}, worker);
    });
  }

  const Plan& plan;
  const Cover cover;
  // A layout on disk keeps what it has read ahead in `scanner` or `scratch`, from one walk to the
  // next.
  std::unique_ptr<Scanner> scanner;
  Buffer<std::byte> scratch;

 private:
  static constexpr std::size_t kRunEdges = 1024;

  const Edges& edges_;
  int threads_;
  std::shared_ptr<const void> snapshot_;
  const Use* use_ = nullptr;
};

}  // namespace pagerank::detail
