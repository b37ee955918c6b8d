// This file selects the best nodes. In a team, every process gets them all.
#include <algorithm>
#include <limits>

#include "solver/src/node_values.hpp"
#include "solver/src/rank_sort.hpp"
#include "solver/src/solution.hpp"

namespace pagerank {
namespace detail {
namespace {

bool is_listed(Node node, const SolveOptions& options) {
  if (!options.among.empty() && !options.among[node]) return false;
  return !options.exclude_seeds || !is_seed(node, options.personalization);
}

/// Returns the best `count` of the nodes that come behind `after`, unsorted. A min-heap finds them
/// in O(N log K).
template <class Real>
std::vector<RankedNode> select_best(const Column<Real>& ranks, std::uint64_t count,
                                    RankedNode after, const SolveOptions& options) {
  std::vector<RankedNode> heap;
  heap.reserve(std::min(count, ranks.range().size()));
  double worst_kept = -std::numeric_limits<double>::infinity();
  ranks.scan(ranks.range(), [&](std::uint64_t first, std::span<const Real> part) {
    for (std::size_t i = 0; i < part.size(); ++i) {
      // Nodes come in ascending order, so a tie never displaces one that is kept.
      if (part[i] <= worst_kept) continue;
      const RankedNode candidate{static_cast<Node>(first + i), part[i]};
      if (!kBetter(after, candidate) || !is_listed(candidate.node, options)) continue;
      if (heap.size() == count) {
        std::pop_heap(heap.begin(), heap.end(), kBetter);
        heap.back() = candidate;
        std::push_heap(heap.begin(), heap.end(), kBetter);
      } else {
        heap.push_back(candidate);
        if (heap.size() == count && count < ranks.range().size())
          std::make_heap(heap.begin(), heap.end(), kBetter);
      }
      if (heap.size() == count) worst_kept = heap.front().rank;
    }
  });
  return heap;
}

std::uint64_t nodes_at_once(const Matrix& matrix) {
  const Plan& plan = matrix.plan;
  if (const std::size_t processes = matrix.team->size(); processes > 1) {
    // Each process gathers everyone's best nodes, in two copies.
    const std::uint64_t spare = matrix.team->smallest(plan.spare_bytes);
    return std::min(spare / (3 * sizeof(RankedNode)), kMiB) / processes + 4096;
  }
  // The sweep's buffers are free by now.
  const std::uint64_t freed =
      plan.ranks == Storage::memory ? 3 * matrix.nodes() : plan.blocks.largest();
  return (plan.spare_bytes + plan.io_bytes + freed * sizeof(double)) / sizeof(RankedNode) + 4096;
}

}  // namespace
}  // namespace detail

void Ranking::for_each_top(std::uint64_t count,
                           const std::function<void(std::span<const RankedNode>)>& visit) const {
  const detail::Matrix& matrix = *solution_->matrix;
  bool are_left = true;
  RankedNode after{0, std::numeric_limits<double>::infinity()};
  detail::for_each_part(
      {0, std::min(count, matrix.nodes())}, detail::nodes_at_once(matrix), [&](auto part) {
        if (!are_left) return;
        auto best = std::visit(
            [&](const auto& ranks) {
              return detail::select_best(ranks, part.size(), after, solution_->options);
            },
            solution_->ranks);
        if (matrix.team->size() > 1) best = matrix.team->gather_all(best);
        detail::sort_by_rank(best, matrix.plan.options.threads);
        best.resize(std::min<std::size_t>(best.size(), part.size()));
        are_left = best.size() == part.size();
        if (!best.empty()) after = best.back();
        visit(best);
      });
}

std::vector<RankedNode> Ranking::top(std::uint64_t count) const {
  std::vector<RankedNode> best;
  for_each_top(count, [&](std::span<const RankedNode> part) {
    best.insert(best.end(), part.begin(), part.end());
  });
  return best;
}

}  // namespace pagerank
