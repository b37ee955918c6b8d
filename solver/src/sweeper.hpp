// A sweep is one product of the matrix with the shares, by any method and from any store.
#pragma once

#include <memory>

#include "solver/src/pass.hpp"

namespace pagerank::detail {

/// Blocks much narrower than this are finished together, to spare rank files many tiny reads.
constexpr std::uint64_t kLeastFileNodes = 4096;

class Sweeper {
 public:
  Sweeper(const Matrix& matrix, const Strategy& strategy);

  /// Returns the totals of all nodes, also those of the team's other processes.
  template <class Real>
  Each<Totals> sweep(const Column<Real>& shares, Windows<Real>& windows,
                     const Column<Real>& next_shares, const Finisher<Real>& finish);

  /// Takes a part of a sweep, which computes the sums of these blocks. If it `reads` no edges, all
  /// sums are 0.
  template <class Share>
  Each<Totals> sum_blocks(Range blocks, Windows<Share>& shares, SumOf<Share>* sums,
                          const Finisher<SumOf<Share>>& finish, bool reads = true);

  /// Calls `work(nodes, totals, worker)` in parallel on parts of this process's nodes.
  template <class Work>
  Each<Totals> over_own_nodes(Work work) const {
    return total_over_nodes(matrix_.own_nodes(), width(), matrix_.threads(), work);
  }

  /// Counts what `parts` does as one sweep.
  void count_sweep(const std::function<void()>& parts);

  /// Frees what the kernels keep, and the sums of a block. The next sweep takes what it needs.
  void free_scratch() { kernel_scratch_ = block_sums_ = {}; }

  /// Call it before a file is read again. `file` is null for what is in memory.
  void evict_if_cold(const File* file) const;

  [[nodiscard]] const Matrix& matrix() const { return matrix_; }
  [[nodiscard]] SweepWork& work() { return work_; }
  [[nodiscard]] const Strategy& strategy() const { return strategy_; }
  [[nodiscard]] std::size_t width() const { return strategy_.width; }

  /// Makes a vector over this process's nodes, wherever the plan keeps the ranks. In memory a 0
  /// follows the last node, for the padding of in-links.
  template <class T>
  Column<T> make_vector(std::size_t values_a_node) {
    const Range values = matrix_.own_nodes().scaled(values_a_node);
    if (matrix_.plan.ranks == Storage::file)
      return {values, File::scratch(matrix_.plan.options.work_dir)};
    Buffer<T> memory(values.size() + values_a_node);
    std::fill_n(&memory[values.size()], values_a_node, T{});
    return {values, std::move(memory)};
  }

 private:
  [[nodiscard]] bool uses_disk() const;

  const Matrix& matrix_;
  Strategy strategy_;
  std::shared_ptr<const void> snapshot_;
  std::unique_ptr<Scanner> scanner_;
  Buffer<std::byte> kernel_scratch_;
  Buffer<std::byte> block_sums_;
  SweepWork work_;
};

}  // namespace pagerank::detail
