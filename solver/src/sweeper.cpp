#include "solver/src/sweeper.hpp"

#include "base/src/system/system.hpp"
#include "solver/src/kernels/kernel.hpp"

namespace pagerank::detail {

Sweeper::Sweeper(const Matrix& matrix, const Strategy& strategy)
    : matrix_(matrix),
      strategy_(strategy),
      snapshot_(matrix.edges->snapshot()),
      scanner_(width() == 1 ? matrix.edges->scanner(matrix.plan) : nullptr) {
  keep_freed_pages(matrix.plan.keeps_freed_pages);
}

void Sweeper::evict_if_cold(const File* file) const {
  if (file != nullptr && matrix_.plan.options.cache == Cache::cold) file->evict();
}

bool Sweeper::uses_disk() const {
  return matrix_.plan.ranks != Storage::memory || matrix_.plan.storage != Storage::memory;
}

void Sweeper::count_sweep(const std::function<void()>& parts) {
  const std::uint64_t fetched_before = uses_disk() ? os::device_bytes_read().value_or(0) : 0;
  const std::uint64_t sent_before = matrix_.team->traffic().bytes_sent;
  parts();
  ++work_.sweeps;
  work_.bytes_sent += matrix_.team->traffic().bytes_sent - sent_before;
  if (uses_disk()) work_.device_bytes += os::device_bytes_read().value_or(0) - fetched_before;
}

template <class Share>
Each<Totals> Sweeper::sum_blocks(Range blocks, Windows<Share>& shares, SumOf<Share>* sums,
                                 const Finisher<SumOf<Share>>& finish, bool reads) {
  const Plan& plan = matrix_.plan;
  // In memory the plain kernel takes all blocks in one pass, to share them among the threads.
  const bool rescans =
      plan.options.method == Method::block_based && (uses_disk() || plan.layout->has_tiles);
  Each<Totals> totals(width());
  matrix_.for_each_pass(blocks, rescans, [&](Range stripes, Range nodes) {
    SumOf<Share>* const own_sums = sums + (nodes.begin - plan.blocks.begin(blocks.begin));
    Pass<Share> pass(matrix_, strategy_, shares, stripes, nodes, own_sums, finish, kernel_scratch_,
                     work_);
    evict_if_cold(shares.file());
    if (stripes.begin == matrix_.own_blocks().begin) evict_if_cold(matrix_.edges->file());
    const auto take_batch = [&](const Batch& batch, bool last) {
      run_kernel(pass, {&batch, plan.tiling.tiles_of(stripes), last});
    };
    if (reads && scanner_) work_.matrix_bytes += scanner_->scan(stripes, take_batch);
    if (reads && !scanner_) run_kernel(pass, {});
    totals += pass.finish();
  });
  return totals;
}

template <class Real>
Each<Totals> Sweeper::sweep(const Column<Real>& shares, Windows<Real>& windows,
                            const Column<Real>& next_shares, const Finisher<Real>& finish) {
  const Partition& blocks = matrix_.plan.blocks;
  const auto block_sums = [&](std::uint64_t nodes) {
    return reinterpret_cast<Real*>(block_sums_.room(nodes * sizeof(Real)).data());
  };
  Each<Totals> totals(width());
  count_sweep([&] {
    windows.open(shares);
    if (next_shares.in_memory()) {
      totals = sum_blocks(matrix_.own_blocks(), windows, next_shares.at(next_shares.range().begin),
                          finish);
    } else if (2 * blocks.largest() > kLeastFileNodes) {
      for_each_part({0, blocks.count()}, 1, [&](Range block) {
        totals += sum_blocks(block, windows, block_sums(blocks.largest()), finish);
      });
    } else {
      const Finisher<Real> later = [](Range, Real*, Totals*, int) {};
      Real* sums = block_sums(2 * kLeastFileNodes);
      std::uint64_t finished = 0;
      for_each_part({0, blocks.count()}, 1, [&](Range block) {
        const Range nodes = blocks.range(block);
        sum_blocks(block, windows, sums + (nodes.begin - finished), later);
        if (nodes.end - finished < kLeastFileNodes && nodes.end < matrix_.nodes()) return;
        totals += total_in_parallel(1, 1, 1, [&](std::size_t, Totals* own, int) {
          finish({std::exchange(finished, nodes.end), nodes.end}, sums, own, 0);
        });
      });
    }
    windows.close();
    totals = in_whole_team(*matrix_.team, std::move(totals));
  });
  work_.rank_bytes_read += windows.take_bytes_read();
  return totals;
}

template Each<Totals> Sweeper::sweep(const Column<double>&, Windows<double>&, const Column<double>&,
                                     const Finisher<double>&);
template Each<Totals> Sweeper::sweep(const Column<float>&, Windows<float>&, const Column<float>&,
                                     const Finisher<float>&);
template Each<Totals> Sweeper::sum_blocks(Range, Windows<Narrow>&, float*, const Finisher<float>&,
                                          bool);

}  // namespace pagerank::detail
