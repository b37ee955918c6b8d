#include "graph/src/matrix/planning/in_link_choice.hpp"

#include <atomic>

#include "base/src/machine.hpp"
#include "base/src/parallel.hpp"
#include "graph/src/matrix/building/part_builder.hpp"

namespace pagerank::detail {
namespace {

/// Tells whether a power step would be faster on in-links than on slabs, for a graph that is local
/// or whose ranks fit the cache.
bool in_links_beat_slabs(const InLinks::Recipe& job) {
  if (job.tiles.nodes() * sizeof(double) <= 4 * std::max(caches().l2, kMiB)) return true;
  if (job.out_links.weighted) return false;
  // Far beyond L2 each distant link stalls a sum. Only runs, which shrink the in-links, repay that.
  // Building a few of the tiles shows whether they do.
  constexpr std::uint64_t kStride = 32;
  Arena memory(kMiB);
  std::vector builders(job.threads, PartBuilder(job, false, memory));
  std::atomic<std::uint64_t> bytes = 0;
  std::atomic<std::uint64_t> edges = 0;
  parallel_for(ceil_div(job.tiles.count(), kStride), job.threads,
               [&](std::size_t item, int worker) {
                 InLinks::Part part;
                 builders[worker].build(item * kStride, {}, {&part, 1});
                 bytes += part.bytes(0);
                 edges += part.edges();
               });
  return bytes < edges * sizeof(Node);
}

}  // namespace

std::shared_ptr<LazyInLinks> plan_in_links(Plan& plan, const InLinks::Recipe& job) {
  const std::uint64_t nodes = job.tiles.nodes();
  // The peak covers the in-links with their padding, and the space in which the tiles are
  // transposed.
  const std::uint64_t peak_bytes =
      nodes * 32 + job.slabs->edges() * (job.out_links.weighted ? 40 : 16);
  if (nodes > InLinks::kMostNodes || peak_bytes > plan.spare_bytes) return nullptr;
  const bool replace_slabs = plan.ranks_stay_cached && in_links_beat_slabs(job);
  // Beside the slabs the in-links may never be made, so they must leave half of the room to other
  // solves.
  if (!replace_slabs && 2 * peak_bytes > plan.spare_bytes) return nullptr;
  auto links = std::make_shared<LazyInLinks>(job);
  if (replace_slabs) plan.layout = &kInLinkLayout;
  plan.spare_bytes -=
      std::min(plan.spare_bytes, replace_slabs ? links->get().resident_bytes() : peak_bytes);
  return links;
}

}  // namespace pagerank::detail
