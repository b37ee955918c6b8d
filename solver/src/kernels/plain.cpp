// This kernel has the three methods as lecture notes give them. The matrix is a list of triplets
// (source, how many destinations, the destinations), and the new ranks are cut into blocks of
// consecutive nodes.
//
//   unblocked      One block, and one scan of the list.
//   block-based    For each block, scan the whole list and keep the destinations in the block.
//   block-stripe   For each block, scan its stripe: the triplets, cut down to those destinations.
//
// The notes add beta * rank[source] / out-degree to each destination. That is the source's `share`
// here, which the stepper works out once a node instead of once a triplet. The stepper also adds
// the teleport afterwards.
#include "solver/src/kernels/kernel.hpp"

namespace pagerank::detail {
namespace {

/// `shares[0]` belongs to the list's first source, and `sums[0]` to the block's first node.
template <bool kTestsBlock, bool kWeighted, class Share, class Sum = SumOf<Share>>
[[gnu::noinline]] void add_triplets(const TripletList& list, const Share* shares, Range block,
                                    Sum* sums) {
  const double* weight = list.weights;
  const std::uint32_t* word = list.words.data();
  const std::uint32_t* const end = word + list.words.size();
  while (word != end) {
    const Sum share = load_share(&shares[*word++ - list.sources.begin]);
    for (std::uint32_t left = *word++; left != 0; --left) {
      const std::uint64_t place = *word++ - block.begin;
      const Sum value = kWeighted ? share * static_cast<Sum>(*weight++) : share;
      if (!kTestsBlock || place < block.size()) sums[place] += value;
    }
  }
}

template <class Share>
void sweep_plainly(Pass<Share>& pass, const Delivery&) {
  const Plan& plan = pass.matrix.plan;
  const bool block_based = plan.options.method == Method::block_based;
  const bool weighted = pass.matrix.out_links.weighted;
  const auto add =
      block_based
          ? (weighted ? add_triplets<true, true, Share> : add_triplets<true, false, Share>)
          : (weighted ? add_triplets<false, true, Share> : add_triplets<false, false, Share>);
  const Range blocks{plan.blocks.part_of(pass.nodes.begin),
                     plan.blocks.part_of(pass.nodes.end - 1) + std::uint64_t{1}};
  std::atomic<std::uint64_t> edges = 0;
  std::atomic<std::uint64_t> bytes = 0;
  // The window is opened here, before the threads would race to open it.
  if (plan.ranks == Storage::memory) pass.shares.covering(0);

  // No two blocks share a sum, so threads may take a block each.
  total_in_parallel(
      blocks.size(), 1, plan.sweeping_threads(), [&](std::size_t index, Totals*, int) {
        const Range block = plan.blocks.range(blocks.begin + index);
        SumOf<Share>* sums = pass.sums_at(block.begin);
        std::fill_n(sums, block.size(), 0);
        const std::uint64_t stripe = block_based ? 0 : blocks.begin + index;
        bytes += pass.matrix.template edges_as<TripletStore>().scan(
            stripe, pass.scratch, [&](const TripletList& list) {
              add(list, pass.shares.covering(list.sources.begin).at(list.sources.begin), block,
                  sums);
              edges += list.edges;
            });
      });
  pass.skip_clearing();
  pass.work.edges_scanned += edges;
  pass.work.matrix_bytes += bytes;
}

}  // namespace

extern const SweepKernel kPlainKernel{"plain", {sweep_plainly, sweep_plainly, sweep_plainly}};

}  // namespace pagerank::detail
