#include "graph/src/matrix/building/part_builder.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "base/src/wide_vectors.hpp"

namespace pagerank::detail {
namespace {

constexpr std::size_t kLanes = InLinks::kLanes;

}  // namespace

void PartBuilder::build(std::uint64_t tile, Range earlier, std::span<InLinks::Part> parts) {
  links_.transpose(*job_.slabs, job_.tiles, tile);
  const Range nodes = job_.tiles.range(tile);
  const auto work_before = [&](std::size_t node) {
    return cost_in_edges(node, links_.sources({0, node}).size());
  };
  first_ = 0;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    std::size_t end = part + 1 == parts.size() ? nodes.size() : first_;
    const std::uint64_t wanted = work_before(nodes.size()) * (part + 1) / parts.size();
    while (end < nodes.size() && work_before(end) < wanted) ++end;
    parts[part] = build_part(Range{first_, end}.shifted(nodes.begin), earlier);
    first_ = end;
  }
}

InLinks::Part PartBuilder::build_part(Range nodes, Range earlier) {
  degrees_ = links_.degrees() + first_;
  mark_sources(nodes, earlier);
  const auto order = take<std::uint16_t>(nodes.size());
  const std::size_t live = order_rows(nodes, order);

  using SelfLoop = TransposedTile::SelfLoop;
  const std::span<const SelfLoop> found(
      std::ranges::lower_bound(links_.self_loops(), first_, {}, &SelfLoop::node),
      std::ranges::lower_bound(links_.self_loops(), first_ + nodes.size(), {}, &SelfLoop::node));
  const auto loops = take<std::uint16_t>(found.size());
  double* const weights = job_.out_links.weighted ? take<double>(found.size()).data() : nullptr;
  for (std::size_t loop = 0; loop < found.size(); ++loop) {
    loops[loop] = static_cast<std::uint16_t>(found[loop].node - first_);
    if (weights != nullptr) weights[loop] = found[loop].weight;
  }
  return {nodes, build_rows(order.first(live)), build_rows(order.subspan(live)), loops, weights};
}

/// Sets the fresh bits, and sees whether most sources follow the one before them.
void PartBuilder::mark_sources(Range nodes, Range earlier) {
  const std::span<Node> sources = links_.sources(Range{0, nodes.size()}.shifted(first_));
  const auto within = [](Range range) {
    return [first = static_cast<Node>(range.begin), size = static_cast<Node>(range.size())](
               Node source) { return static_cast<Node>(source - first < size); };
  };
  with_wide_vectors([sources, fresh_bit = fresh_bit_for(job_.tiles.nodes()),
                     in_part = within(nodes), is_earlier = within(earlier)] {
    for (Node& source : sources) source |= -(in_part(source) | is_earlier(source)) & fresh_bit;
  });
  constexpr std::size_t kStride = 17;
  std::size_t consecutive = 0;
  for (std::size_t i = 1; i < sources.size(); i += kStride)
    consecutive += sources[i - 1] + 1 == sources[i] ? 1 : 0;
  has_runs_ = !job_.out_links.weighted && 2 * kStride * consecutive > sources.size();
}

/// Puts the live nodes before the dead ends, and returns their number. It takes a counting sort
/// for the many small degrees, and a comparison sort for the few large ones.
std::size_t PartBuilder::order_rows(Range nodes, std::span<std::uint16_t> order) const {
  constexpr std::uint32_t kBuckets = 128;
  const OutLinks& out = job_.out_links;
  const auto bucket = [degrees = degrees_, out_degrees = out.degrees.at(nodes.begin),
                       totals =
                           out.weighted ? out.weights.at(nodes.begin) : nullptr](std::size_t node) {
    const bool dead = totals != nullptr ? totals[node] == 0 : out_degrees[node] == 0;
    return (dead ? kBuckets : 0) + kBuckets - 1 - std::min(degrees[node], kBuckets - 1);
  };
  std::array<std::uint32_t, 2 * kBuckets + 1> next{};
  for (std::size_t node = 0; node < order.size(); ++node) ++next[bucket(node) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  const auto node_of = [&](std::size_t turn) {
    return backwards_ ? order.size() - 1 - turn : turn;
  };
  scatter(
      order.size(), [&](std::size_t turn) { return next[bucket(node_of(turn))]++; },
      [&](std::size_t turn, std::size_t place) {
        order[place] = static_cast<std::uint16_t>(node_of(turn));
      });
  const auto before = [&](auto a, auto b) {
    return std::pair(degrees_[b], a) < std::pair(degrees_[a], b);
  };
  const std::size_t live = next[kBuckets - 1];
  std::sort(order.data(), order.data() + next[0], before);
  std::sort(order.data() + live, order.data() + next[kBuckets], before);
  return live;
}

/// Returns how many of the first rows become hubs, which take all lanes (see InLinks::Slices). It
/// is the least number that leaves whole groups of kLanes rows, such that the degrees in the first
/// group are neither too large nor too far apart.
std::size_t PartBuilder::count_hubs(std::span<const std::uint16_t> rows) const {
  // Runs are much cheaper than slices. And a float that takes over a thousand terms drifts.
  const std::uint32_t most_slices = has_runs_ ? 24 : 1024;
  constexpr std::uint32_t kMostSpread = 16;
  std::size_t hubs = rows.size() % kLanes;
  while (hubs < rows.size() &&
         degrees_[rows[hubs]] >
             std::min(most_slices, degrees_[rows[hubs + kLanes - 1]] + kMostSpread)) {
    hubs += kLanes;
  }
  return hubs;
}

/// Moves the first source of each run to the front, with the sources in no run behind them.
/// Returns the number of runs.
std::uint32_t PartBuilder::find_runs(std::span<Node> sources) {
  if (job_.out_links.weighted) return 0;
  const auto starts_run = [&](std::size_t i) {
    if (i + kLanes > sources.size() || sources[i + kLanes - 1] != sources[i] + kLanes - 1)
      return false;
    // The ends alone do not tell, where repeated edges are counted.
    for (std::size_t lane = 1; lane + 1 < kLanes; ++lane) {
      if (sources[i + lane] != sources[i] + lane) return false;
    }
    return true;
  };
  Node spans_run = 0;  // Most hubs have none, which vector instructions find out sooner.
  for (std::size_t i = kLanes - 1; i < sources.size(); ++i)
    spans_run |= sources[i] - sources[i - (kLanes - 1)] == kLanes - 1 ? 1 : 0;
  if (spans_run == 0) return 0;
  Node* const others = others_.room(sources.size()).data();
  std::size_t other_count = 0;
  std::uint32_t runs = 0;
  for (std::size_t i = 0; i < sources.size();) {
    if (starts_run(i)) {
      sources[runs++] = sources[i];
      i += kLanes;
    } else {
      others[other_count++] = sources[i++];
    }
  }
  std::copy_n(others, other_count, sources.begin() + runs);
  return runs;
}

/// Writes the sources of the rows, or their weights, in the order in which a kernel reads them.
template <class T, class RowOf>
void PartBuilder::write_slots(const InLinks::Slices& rows, RowOf row_of, T padding, T* out) const {
  for (std::size_t hub = 0; hub < rows.hubs; ++hub) {
    const std::size_t degree = degrees_[rows.destinations[hub]];
    out = std::copy_n(row_of(rows.destinations[hub]), degree - (kLanes - 1) * rows.counts[2 * hub],
                      out);
    out = std::fill_n(out, -degree % kLanes, padding);
  }
  for (std::size_t row = rows.hubs; row < rows.destinations.size(); row += kLanes) {
    const std::uint16_t* const group = &rows.destinations[row];
    std::array<const T*, kLanes> lanes{};
    for (std::size_t lane = 0; lane < kLanes; ++lane) lanes[lane] = row_of(group[lane]);
    const std::size_t full_slices = degrees_[group[kLanes - 1]];
    const std::size_t slices = degrees_[group[0]];
    for (std::size_t slice = 0; slice < full_slices; ++slice) {
#pragma GCC unroll 8
      for (const T* lane : lanes) *out++ = lane[slice];
    }
    for (std::size_t slice = full_slices; slice < slices; ++slice) {
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        *out++ = slice < degrees_[group[lane]] ? lanes[lane][slice] : padding;
    }
  }
}

/// In a Gauss-Seidel sweep the lanes of one group do not see each other's new shares, so along a
/// chain of neighbours it would gain nothing. So rows of equal degree are dealt out lane by lane.
void PartBuilder::spread_over_lanes(std::span<std::uint16_t> rows) {
  const std::span<std::uint16_t> sorted = sorted_rows_.room(rows.size());
  std::ranges::copy(rows, sorted.begin());
  for (std::size_t first = 0, end = 0; first < rows.size(); first = end) {
    end = first + kLanes;
    while (end < rows.size() && degrees_[sorted[end + kLanes - 1]] == degrees_[sorted[first]])
      end += kLanes;
    const std::size_t groups = (end - first) / kLanes;
    for (std::size_t group = 0; group < groups; ++group) {
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        rows[first + group * kLanes + lane] = sorted[first + lane * groups + group];
    }
  }
}

InLinks::Slices PartBuilder::build_rows(std::span<std::uint16_t> order) {
  const std::size_t hubs = count_hubs(order);
  spread_over_lanes(order.subspan(hubs));
  const auto counts = take<std::uint32_t>(2 * hubs + (order.size() - hubs) / kLanes);
  std::uint32_t* count = counts.data();
  std::uint64_t slots = 0;
  for (const std::uint16_t hub : order.first(hubs)) {
    const std::uint32_t runs = *count++ =
        find_runs({links_.sources_of(first_ + hub), degrees_[hub]});
    slots += runs + kLanes * (*count++ = ceil_div(degrees_[hub], kLanes) - runs);
  }
  for (std::size_t row = hubs; row < order.size(); row += kLanes)
    slots += kLanes * (*count++ = degrees_[order[row]]);

  const std::span<Node> sources = take<Node>(slots + InLinks::kLookAhead);
  std::ranges::fill(sources.subspan(slots), 0);
  InLinks::Slices rows{order, hubs, counts, sources.first(slots)};
  for (const std::uint16_t node : order) rows.edges += degrees_[node];
  write_slots(
      rows, [this](std::size_t node) { return links_.sources_of(first_ + node); },
      static_cast<Node>(job_.tiles.nodes()), sources.data());
  if (!job_.out_links.weighted) return rows;
  double* const weights = take<double>(slots).data();
  float* const rounded = take<float>(slots).data();
  write_slots(
      rows, [this](std::size_t node) { return links_.weights_of(first_ + node); }, 0.0, weights);
  for (std::size_t slot = 0; slot < slots; ++slot)
    rounded[slot] = static_cast<float>(weights[slot]);
  rows.weights = weights;
  rows.rounded_weights = rounded;
  return rows;
}

}  // namespace pagerank::detail
