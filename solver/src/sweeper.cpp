#include "solver/src/sweeper.hpp"

#include "base/src/machine.hpp"
#include "solver/src/kernels/kernel.hpp"

namespace pagerank::detail {
namespace {

/// Blocks much narrower than this are finished together, to spare rank files many tiny reads.
constexpr std::uint64_t kLeastFileNodes = 4096;

}  // namespace

Sweeper::Sweeper(const Matrix& matrix, std::uint64_t spare_bytes)
    : matrix_(matrix),
      snapshot_(matrix.home().snapshot()),
      scanner_(matrix.store && !matrix.in_links ? matrix.store->scanner(matrix.plan) : nullptr),
      kernel_memory_{.most_bytes = spare_bytes / 8 * 7} {}

void Sweeper::evict_if_cold(const File* file) const {
  if (file != nullptr && matrix_.plan.options.cache == Cache::cold) file->evict();
}

template <class Real>
Totals Sweeper::run(Pass<Real> pass) {
  if (pass.stripes.begin == 0) evict_if_cold(matrix_.home().file());
  if (scanner_) {
    work_.matrix_bytes += scanner_->scan(pass.stripes, [&](const Batch& batch, bool last) {
      run_kernel(pass, {&batch, last});
    });
  } else {
    run_kernel(pass, {});
  }
  return pass.finish();
}

template <class Real>
Totals Sweeper::sweep(const Column<Real>& shares, Windows<Real>& windows,
                      const Column<Real>& next_shares, const Finisher<Real>& finish) {
  const Plan& plan = matrix_.plan;
  const bool ranks_on_disk = !next_shares.in_memory();
  const bool uses_disk = ranks_on_disk || plan.storage != Storage::memory;
  const std::uint64_t fetched_before = uses_disk ? device_bytes_read() : 0;
  const std::uint64_t sent_before = matrix_.team->traffic().bytes_sent;
  Totals totals;
  windows.open(shares);
  const auto run_pass = [&](Range stripes, Range nodes, Real* sums, const Finisher<Real>& then) {
    evict_if_cold(shares.file());
    totals += run<Real>({matrix_, windows, stripes, nodes, sums, then, kernel_memory_, work_});
  };
  const auto block_sums = [&](std::uint64_t nodes) {
    return reinterpret_cast<Real*>(block_sums_.room(nodes * sizeof(Real)).data());
  };
  if (ranks_on_disk && 2 * plan.blocks.largest() <= kLeastFileNodes) {
    const Finisher<Real> later = [](Range, Real*, int) { return Totals{}; };
    Real* sums = block_sums(2 * kLeastFileNodes);
    std::uint64_t finished = 0;
    matrix_.for_each_pass(true, [&](Range stripes, Range nodes) {
      run_pass(stripes, nodes, sums + (nodes.begin - finished), later);
      if (nodes.end - finished < kLeastFileNodes && nodes.end < matrix_.nodes()) return;
      totals += finish({std::exchange(finished, nodes.end), nodes.end}, sums, 0);
    });
  } else {
    // In memory the plain kernel takes all blocks in one pass, to share them among the threads.
    const bool rescans =
        plan.options.method == Method::block_based && (uses_disk || plan.packing == Packing::tiles);
    matrix_.for_each_pass(ranks_on_disk || rescans, [&](Range stripes, Range nodes) {
      run_pass(stripes, nodes,
               ranks_on_disk ? block_sums(nodes.size()) : next_shares.at(nodes.begin), finish);
    });
  }
  windows.close();
  totals = matrix_.team->sum(totals);
  ++work_.sweeps;
  work_.rank_bytes_read += windows.take_bytes_read();
  work_.bytes_sent += matrix_.team->traffic().bytes_sent - sent_before;
  if (uses_disk) work_.device_bytes += device_bytes_read() - fetched_before;
  return totals;
}

template Totals Sweeper::sweep(const Column<double>&, Windows<double>&, const Column<double>&,
                               const Finisher<double>&);
template Totals Sweeper::sweep(const Column<float>&, Windows<float>&, const Column<float>&,
                               const Finisher<float>&);

}  // namespace pagerank::detail
