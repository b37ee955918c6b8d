#include "graph/src/matrix/building/input.hpp"

#include "graph/src/matrix/building/laid_out_rows.hpp"

namespace pagerank::detail {
namespace {

/// The stored formats do not record the locality. So a few stripes are read if there are many, or
/// else a few chunks.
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

void Input::tell_summary(const Facts& read, const BuildOptions& options) const {
  if (!summary) return;
  const Summary told = summary(read);
  tell_note(options, told.line);
  for (const std::string& warning : told.warnings) tell_warning(options, warning);
}

Input input_of(Stored stored) {
  stored.shape.locality = locality_of(stored);
  const auto shared = std::make_shared<const Stored>(std::move(stored));
  return {std::make_shared<LaidOutRows>(LaidOutRows::LaidOut{shared->name + ": the file",
                                                             shared->shape, shared->facts,
                                                             shared->out_links, shared->store}),
          shared->labels, shared};
}

}  // namespace pagerank::detail
