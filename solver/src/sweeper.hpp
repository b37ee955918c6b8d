// One product of the matrix with the shares, by any method and from any store.
#pragma once

#include <memory>

#include "solver/src/pass.hpp"

namespace pagerank::detail {

class Sweeper {
 public:
  /// `spare_bytes` may be spent on bins.
  Sweeper(const Matrix& matrix, std::uint64_t spare_bytes);

  /// Returns the totals of all nodes, also those of the team's other processes.
  template <class Real>
  Totals sweep(const Column<Real>& shares, Windows<Real>& windows, const Column<Real>& next_shares,
               const Finisher<Real>& finish);

  /// Call it before a file is read again. `file` is null for what is in memory.
  void evict_if_cold(const File* file) const;

  [[nodiscard]] const Matrix& matrix() const { return matrix_; }
  [[nodiscard]] SweepWork& work() { return work_; }

  /// Over this process's nodes, wherever the plan keeps the ranks.
  template <class Real>
  Column<Real> make_vector() {
    const Range nodes = matrix_.own_nodes();
    const std::uint64_t bytes = nodes.size() * sizeof(Real);
    // Small vectors share huge pages: faulting in small ones would take a tenth of a solve.
    const bool packed = matrix_.plan.ranks == Storage::memory && bytes >= 16 * kKiB &&
                        bytes < kHugePage && matrix_.plan.options.memory == 0;
    if (packed) return Column<Real>(nodes, small_vectors_.take_buffer<Real>(nodes.size()));
    return Column<Real>::create(nodes, matrix_.plan.ranks == Storage::file,
                                matrix_.plan.options.work_dir);
  }

 private:
  template <class Real>
  Totals run(Pass<Real> pass);

  const Matrix& matrix_;
  std::shared_ptr<const void> snapshot_;
  std::unique_ptr<Scanner> scanner_;
  KernelMemory kernel_memory_;
  Buffer<std::byte> block_sums_;
  Arena small_vectors_{4 * kHugePage};
  SweepWork work_;
};

}  // namespace pagerank::detail
