#include "solver/src/many/link_rows.hpp"

#include <atomic>
#include <numeric>
#include <utility>

#include "base/src/machine.hpp"
#include "base/src/parallel.hpp"
#include "graph/src/matrix/waves.hpp"

namespace pagerank::detail {
namespace {

/// Calls `use(edges_to)` in parallel for runs of edges. No two threads share a destination.
template <class Use>
void read_by_destination(const Matrix& matrix, Use use) {
  const Tiling& tiling = matrix.plan.tiling;
  matrix.store->scanner(matrix.plan)->scan(matrix.stripes_of(0), [&](const Batch& batch, bool) {
    parallel_for(tiling.tiles.count(), matrix.plan.options.threads, [&](std::size_t tile, int) {
      for (const Slab& slab : batch.slabs())
        use([&](auto visit) { for_each_edge(slab.within({tile, tile + 1}), tiling, visit); });
    });
  });
}

/// Leaves in starts[row + 1] where that row starts, so that placing its links moves it to the end.
void count_links(const Matrix& matrix, LinkRows& rows) {
  std::vector<std::uint64_t> degrees(rows.count);
  std::atomic<std::uint64_t> falling = 0;
  read_by_destination(matrix, [&](auto edges_to) {
    std::uint64_t found = 0;
    edges_to([&](Node source, Node destination, double) {
      degrees[destination] += source != destination ? 1 : 0;
      found += source > destination ? 1 : 0;
    });
    falling += found;
  });
  const std::uint64_t links = std::reduce(degrees.begin(), degrees.end());
  if (links != matrix.facts.edges) rows.loops.resize(rows.count);
  rows.backwards = 5 * falling > 3 * links;
  if (rows.backwards) std::ranges::reverse(degrees);
  rows.starts[0] = 0;
  std::exclusive_scan(degrees.begin(), degrees.end(), &rows.starts[1], std::uint64_t{0});
}

void place_links(const Matrix& matrix, LinkRows& rows) {
  const OutLinks& out = matrix.out_links;
  Buffer<std::uint32_t> degree_scratch;  // A stripe file keeps these two.
  Buffer<double> weight_scratch;
  const auto degrees = out.degrees.read({0, rows.count}, degree_scratch);
  const auto totals =
      out.weighted ? out.weights.read({0, rows.count}, weight_scratch) : std::span<double>();
  read_by_destination(matrix, [&](auto edges_to) {
    edges_to([&](Node source, Node destination, double weight) {
      const double chance = out.weighted && weight != 0 ? weight / totals[source] : weight;
      if (source == destination) [[unlikely]] {
        rows.loops[rows.row_of(source)] += chance;
        return;
      }
      const std::uint64_t link = rows.starts[rows.row_of(destination) + 1]++;
      rows.links[link] = static_cast<std::uint32_t>(2 * rows.row_of(source));
      if (out.weighted) rows.chances[link] = chance;
    });
  });
  std::fill_n(&rows.links[rows.starts[rows.count]], LinkRows::kPadding, 0);
  for (std::uint64_t node = 0; node < rows.count; ++node) {
    rows.divisors[rows.row_of(node)] =
        out.weighted ? std::uint32_t{totals[node] != 0} : degrees[node];
  }
}

/// Into parts of equal work, whose bounds do not depend on the threads.
void cut_rows(LinkRows& rows) {
  constexpr std::uint64_t kLeastWork = 2048;
  const auto work_before = [&](std::uint64_t row) { return cost_in_edges(row, rows.starts[row]); };
  const std::uint64_t wanted =
      std::max(kLeastWork, ceil_div(work_before(rows.count), 16 * std::min(installed_cores(), 32)));
  std::vector<std::uint64_t> work;
  for (std::uint64_t first = 0, end = 1; end <= rows.count; ++end) {
    if (end < rows.count && work_before(end) - work_before(first) < wanted) continue;
    work.push_back(work_before(end) - work_before(first));
    rows.parts.push_back({std::exchange(first, end), end});
  }
  rows.waves = cut_into_waves(work);
}

void mark_fresh_links(LinkRows& rows, int threads) {
  parallel_for(rows.parts.size(), threads, [&](std::size_t index, int) {
    const Range wave = *std::ranges::upper_bound(rows.waves, index, {}, &Range::end);
    const auto wave_start = static_cast<std::uint32_t>(rows.parts[wave.begin].begin);
    const Range part = rows.parts[index];
    for (std::uint64_t row = part.begin; row < part.end; ++row) {
      for (std::uint64_t link = rows.starts[row]; link < rows.starts[row + 1]; ++link) {
        const std::uint32_t source = rows.links[link] / 2;
        rows.links[link] |= static_cast<std::uint32_t>(source < wave_start) |
                            static_cast<std::uint32_t>(source - part.begin < row - part.begin);
      }
    }
  });
}

}  // namespace

LinkRows::LinkRows(const Matrix& matrix)
    : count(matrix.nodes()),
      starts(count + 1),
      links(matrix.facts.edges + kPadding),
      chances(matrix.out_links.weighted ? matrix.facts.edges : 0),
      divisors(count) {
  count_links(matrix, *this);
  place_links(matrix, *this);
  cut_rows(*this);
  mark_fresh_links(*this, matrix.plan.options.threads);
}

std::uint64_t LinkRows::bytes_for(const Matrix& matrix) {
  return 32 * matrix.nodes() + matrix.facts.edges * (matrix.out_links.weighted ? 12 : 4);
}

}  // namespace pagerank::detail
