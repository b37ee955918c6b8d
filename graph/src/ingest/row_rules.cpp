// Most rows need no change. So quick tests on whole chunks pick out the rows that might, and only
// those are taken edge by edge.
#include "graph/src/ingest/row_rules.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/src/wide_vectors.hpp"
#include "graph/src/matrix/building/row_set.hpp"

namespace pagerank::detail {
namespace {

/// Scaling a row by a power of two changes no rank, and keeps its sum and single precision in
/// range.
void tame_weights(const Rows& rows, bool drops_loops) {
  const auto is_tame = [](double weight) {
    return (int{weight == 0} | (int{weight > 1e-15} & int{weight < 1e15})) != 0;
  };
  const bool all_tame = with_wide_vectors([=, weights = rows.weights.span().first(rows.edges)] {
    std::uint64_t wild = 0;
    for (const double weight : weights) wild |= is_tame(weight) ? 0 : 1;
    return wild == 0;
  });
  if (all_tame) return;
  rows.for_each([&](Node source, Range edges) {
    for (std::uint64_t edge = edges.begin; drops_loops && edge < edges.end; ++edge) {
      if (rows.destinations[edge] == source) rows.weights[edge] = 0;
    }
    const std::span<double> row = rows.weights.span().subspan(edges.begin, edges.size());
    const double largest = row.empty() ? 0 : std::ranges::max(row);
    if (is_tame(largest)) return;
    const int exponent = std::ilogb(largest);
    for (double& weight : row) weight = std::ldexp(weight, -exponent);
  });
}

struct Glance {
  std::uint32_t self_loops = 0;
  bool ascending = true;  // If every row ascends, none has repeats.
};

Glance glance_at(const Rows& rows) {
  if (rows.edges == 0) return {};
  const Node* destinations = rows.destinations.data();
  const std::uint16_t* row = rows.row_of_edge.data();
  const auto first = static_cast<Node>(rows.sources.begin);
  std::uint32_t self_loops = destinations[0] == first + row[0] ? 1 : 0;
  std::uint32_t descents = 0;
  for (std::size_t edge = 1, end = rows.edges; edge < end; ++edge) {
    self_loops += destinations[edge] == first + row[edge] ? 1 : 0;
    descents |= static_cast<std::uint32_t>(row[edge] == row[edge - 1]) &
                static_cast<std::uint32_t>(destinations[edge] <= destinations[edge - 1]);
  }
  return {self_loops, descents == 0};
}

/// Returns the rows that may hold a repeat, or with `drops_loops` a self-loop. Each edge stamps its
/// row on its destination's slot, so a repeat finds its own row there. Rarely, another destination
/// does.
std::vector<std::uint16_t> doubtful_rows(const Rows& rows, std::uint64_t nodes, bool drops_loops) {
  const std::uint64_t degree = std::ranges::max(rows.degrees);
  const std::uint64_t wanted = std::clamp<std::uint64_t>(16 * degree * degree, 8192, kOffsetSpan);
  const Buffer<std::uint16_t> slots(std::bit_ceil(std::min(nodes, wanted)));
  std::ranges::fill(slots.span(), UINT16_MAX);
  std::vector<std::uint16_t> doubtful;
  const auto first = static_cast<Node>(rows.sources.begin);
  const std::size_t mask = slots.size() - 1;
  std::uint16_t* const last_rows = slots.data();
  const Node* destination = rows.destinations.data();
#pragma GCC unroll 4
  for (const std::uint16_t row : rows.row_of_edge) {
    const Node node = *destination++;
    if (std::exchange(last_rows[node & mask], row) != row && !(drops_loops && node == first + row))
        [[likely]]
      continue;
    if (doubtful.empty() || doubtful.back() != row) doubtful.emplace_back(std::uint16_t{row});
  }
  return doubtful;
}

/// Merges or counts the repeats of some rows, and closes the gaps that this leaves.
class RowMender {
 public:
  RowMender(Rows& rows, EdgeRules rules, Tally& tally)
      : rows_(rows),
        rules_(rules),
        tally_(tally),
        seen_(std::ranges::max(rows.degrees)),
        edge_in_slot_(rows.weighted ? seen_.slots() : 0) {}

  void mend(std::span<const std::uint16_t> doubtful) {
    std::size_t next_row = 0;
    for (const std::uint16_t row : doubtful) {
      std::uint64_t sound_edges = 0;
      for (; next_row < row; ++next_row) sound_edges += rows_.degrees[next_row];
      keep(sound_edges);
      mend_row(next_row++);
    }
    keep(rows_.edges - taken_);
    rows_.edges = kept_;
  }

 private:
  void keep(std::uint64_t edges) {
    if (kept_ != taken_) {
      Node* const destinations = rows_.destinations.data();
      double* const weights = rows_.weights.data();
      std::copy(destinations + taken_, destinations + taken_ + edges, destinations + kept_);
      if (rows_.weighted) std::copy(weights + taken_, weights + taken_ + edges, weights + kept_);
    }
    taken_ += edges;
    kept_ += edges;
  }

  void mend_row(std::size_t row) {
    const auto source = static_cast<Node>(rows_.sources.begin + row);
    const bool weighted = rows_.weighted;
    Node* const destinations = rows_.destinations.data();
    double* const weights = rows_.weights.data();
    const std::uint64_t end = taken_ + rows_.degrees[row];
    auto kept = static_cast<std::uint32_t>(kept_);
    seen_.next_row();
    for (std::uint64_t edge = taken_; edge < end; ++edge) {
      const Node destination = destinations[edge];
      if (destination == source && rules_.drop_self_loops) continue;
      const bool is_new = seen_.insert(destination);
      if (!is_new) ++tally_.duplicates;
      if (is_new || rules_.count_duplicates) {
        if (weighted) weights[edge_in_slot_[seen_.slot()] = kept] = weights[edge];
        destinations[kept++] = destination;
        continue;
      }
      if (weighted) weights[edge_in_slot_[seen_.slot()]] += weights[edge];
      if (destination == source) --tally_.self_loops;
    }
    rows_.degrees[row] = static_cast<std::uint32_t>(kept - kept_);
    taken_ = end;
    kept_ = kept;
  }

  Rows& rows_;
  EdgeRules rules_;
  Tally& tally_;
  RowSet seen_;
  std::vector<std::uint32_t> edge_in_slot_;
  std::uint64_t taken_ = 0;
  std::uint64_t kept_ = 0;
};

void drop_removed_edges(Rows& rows) {
  std::uint64_t edge = 0;
  rows.edges = 0;
  for (std::uint32_t& degree : rows.degrees) {
    for (const std::uint64_t end = edge + std::exchange(degree, 0); edge < end; ++edge) {
      if (rows.weights[edge] <= 0) continue;
      rows.destinations[rows.edges++] = rows.destinations[edge];
      ++degree;
    }
  }
  rows.weighted = false;
}

}  // namespace

std::uint64_t given_chunk_nodes(std::uint64_t nodes, std::uint64_t edges) {
  return chunk_nodes_for(nodes, edges, edges < 2'000'000 ? kUsualChunks : 2 * kUsualChunks);
}

GivenRows::GivenRows(std::uint64_t nodes, std::uint64_t edges, bool weighted, EdgeRules rules)
    : rules_(rules) {
  shape_ = {.nodes = nodes,
            .edges = edges,
            .weighted = weighted && !rules.has_removals,
            .chunk_nodes = given_chunk_nodes(nodes, edges)};
  tallies_.resize(shape_.chunks());
}

void GivenRows::set_largest_chunk(std::uint64_t edges) {
  shape_.chunk_edges = edges;
  shape_.worker_bytes = kMiB + edges * (rules_.has_removals ? 11 : 2);
}

void GivenRows::read(std::uint64_t chunk, Rows& rows) const {
  gather(chunk, rows);
  rows.index_edges();
  if (rows.weighted) tame_weights(rows, rules_.drop_self_loops);
  const Glance glance = with_wide_vectors([&rows] { return glance_at(rows); });
  Tally tally{.self_loops = glance.self_loops};
  const bool drops_loops = rules_.drop_self_loops && glance.self_loops != 0;
  if (drops_loops || !glance.ascending) {
    const std::vector<std::uint16_t> doubtful = doubtful_rows(rows, shape_.nodes, drops_loops);
    if (!doubtful.empty()) RowMender(rows, rules_, tally).mend(doubtful);
  }
  if (rules_.has_removals) {
    drop_removed_edges(rows);
    tally.duplicates = 0;
  }
  tallies_[chunk] = tally;
}

Tally GivenRows::tally_of(const RowSource& rows) {
  Tally total;
  if (const auto* given = dynamic_cast<const GivenRows*>(&rows)) {
    for (const Tally& tally : given->tallies_) total += tally;
  }
  return total;
}

}  // namespace pagerank::detail
