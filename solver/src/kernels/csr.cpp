// This is the fastest loop that we know without any blocking. Each node adds up the shares of its
// in-links in a register, so threads need no locks and an edge costs no store. But the shares are
// read from all over the vector: once that outgrows the cache, every edge is a miss. Prefetching
// overlaps the misses, and cannot avoid them.
#include "base/src/machine.hpp"
#include "solver/src/kernels/kernel.hpp"

namespace pagerank::detail {
namespace {

template <bool kWeighted, bool kPrefetches, class Share>
[[gnu::noinline]] std::uint64_t sum_in_links(const Csr& csr, Range nodes, const Share* shares,
                                             SumOf<Share>* sums) {
  const Node* sources = csr.sources.data();
  const double* weights = csr.weights.data();
  const std::uint64_t first = csr.first_link(nodes.begin);
  std::uint64_t link = first;
  for (const std::uint32_t degree : csr.in_degrees.span().subspan(nodes.begin, nodes.size())) {
    SumOf<Share> sum = 0;
    for (const std::uint64_t end = link + degree; link < end; ++link) {
      if constexpr (kPrefetches) __builtin_prefetch(shares + sources[link + Csr::kPadding]);
      const auto share = load_share(shares + sources[link]);
      sum += kWeighted ? share * static_cast<SumOf<Share>>(weights[link]) : share;
    }
    *sums++ = sum;
  }
  return link - first;
}

template <class Share>
void sweep_csr(Pass<Share>& pass, const Delivery&) {
  const Matrix& matrix = pass.matrix;
  const bool weighted = matrix.out_links.weighted;
  // Three more vectors stream through the cache beside the shares.
  const bool misses = 4 * matrix.nodes() * sizeof(Share) > caches().l2;
  const auto sum =
      weighted ? (misses ? sum_in_links<true, true, Share> : sum_in_links<true, false, Share>)
               : (misses ? sum_in_links<false, true, Share> : sum_in_links<false, false, Share>);
  const Share* shares = pass.shares.covering(0).values;
  pass.skip_clearing();
  // Here a tile is only a thread's helping of nodes. The edges are not ordered by it.
  pass.for_each_tile(matrix.facts.edges, true, [&](std::uint64_t, Range nodes) {
    return sum(matrix.edges_as<Csr>(), nodes, shares, pass.sums_at(nodes.begin));
  });
  pass.work.matrix_bytes += Csr::bytes_for(matrix.nodes(), matrix.facts.edges, weighted);
}

}  // namespace

extern const SweepKernel kCsrKernel{"csr", {sweep_csr, sweep_csr, sweep_csr}};

}  // namespace pagerank::detail
