#include "graph/src/matrix/building/input.hpp"

#include "base/src/fail.hpp"

namespace pagerank::detail {
namespace {

/// The formats do not store it. So a few stripes are read if there are many, or else a few chunks.
Locality locality_of(const Stored& stored) {
  constexpr std::uint64_t kSamples = 4;
  const Shape& shape = stored.shape;
  if (too_small_to_sample(shape.nodes, shape.edges)) return {1, 1};
  LocalityCounts counts;
  std::array<Edge, 2> before{};
  const auto count = [&](Node source, Node destination, double) {
    counts.add(shape.nodes, {source, destination}, before[0], before[1]);
    before = {Edge{source, destination}, before[0]};
  };
  const std::uint64_t stripes = stored.tiling.stripes.count();
  const bool by_stripe = stripes >= 8 * kSamples;
  const std::uint64_t pieces = by_stripe ? stripes : shape.chunks();
  const std::uint64_t samples = std::min(kSamples, ceil_div(pieces, 4));
  for (std::uint64_t sample = 0; sample < samples; ++sample) {
    const std::uint64_t piece = (2 * sample + 1) * pieces / (2 * samples);
    if (!by_stripe) {
      stored.store->edges_from(shape.chunk(piece), count);
      continue;
    }
    const std::uint64_t largest_slab =
        Slab::bytes_for(std::min(stored.tiling.tiles_per_stripe, shape.chunk_edges),
                        shape.chunk_edges, shape.weighted);
    const Plan plan{.options = {.threads = 1},
                    .blocks{},
                    .tiling = stored.tiling,
                    .io_bytes = largest_slab + 64 * kKiB};
    stored.store->scanner(plan)->scan({piece, piece + 1}, [&](const Batch& batch, bool) {
      for (const Slab& slab : batch.slabs()) for_each_edge(slab, stored.tiling, count);
    });
  }
  return counts.parts();
}

/// Reads a stored matrix back by source, to stripe it differently or write it as text.
class StoredRows : public RowSource {
 public:
  explicit StoredRows(std::shared_ptr<const Stored> stored) : stored_(std::move(stored)) {
    shape_ = stored_->shape;
  }

  void read(std::uint64_t chunk, Rows& rows) const override {
    rows.reset(shape_.chunk(chunk), shape_.weighted);
    Buffer<std::uint32_t> scratch;
    const auto degrees = stored_->out_links.degrees.read(rows.sources, scratch);
    std::uint64_t announced = 0;
    for (const std::uint32_t degree : degrees) announced += degree;
    if (announced > shape_.chunk_edges) refuse();
    rows.degrees.assign(degrees.begin(), degrees.end());
    rows.allocate_edges();

    std::vector<std::uint32_t> next = rows.starts();
    stored_->store->edges_from(rows.sources, [&](Node source, Node destination, double weight) {
      const std::uint64_t row = source - rows.sources.begin;
      if (degrees[row]-- == 0) refuse();
      rows.destinations[next[row]] = destination;
      if (rows.weighted) rows.weights[next[row]] = weight;
      ++next[row];
      --announced;
    });
    if (announced != 0) refuse();
  }

 private:
  [[noreturn]] void refuse() const {
    fail<InputError>("{}: the file is damaged (its edges and degrees disagree)", stored_->name);
  }

  std::shared_ptr<const Stored> stored_;
};

}  // namespace

Job Input::job() const {
  Job job{.shape = rows->shape(), .kept_bytes = labels.resident_bytes()};
  if (original) {
    // Each node has its start, and an old and a new rank while the verifier runs.
    job.kept_bytes += original->starts.size() * 24 + original->targets.size() * sizeof(Node) +
                      original->weights.size() * sizeof(double);
  }
  if (stored) {
    job.stored = stored->tiling;
    job.stored_as = stored->kind;
  }
  return job;
}

void Input::check(const Facts& read) const {
  if (stored && stored->facts.checksum != read.checksum) {
    fail<InputError>("{}: the file is damaged (its edges do not give its checksum)", stored->name);
  }
}

void Input::tell_summary(const Facts& read, const BuildOptions& options) const {
  if (!summary) return;
  const Summary told = summary(read);
  tell_note(options, told.line);
  for (const std::string& warning : told.warnings) tell_warning(options, warning);
}

Input input_of(Stored stored) {
  stored.shape.locality = locality_of(stored);
  const auto shared = std::make_shared<const Stored>(std::move(stored));
  return {std::make_shared<StoredRows>(shared), shared->labels, shared};
}

}  // namespace pagerank::detail
