// This kernel is for graphs whose shares can be fetched at random from the cache: small ones, and
// those with local links. It sweeps the in-links (in_links.hpp), so that a sum stays in a register
// and an edge costs no store. Eight destinations of nearly equal degree are summed side by side,
// which hides the latency of their additions and leaves one unpredictable branch for all eight.
// Where a hub's sources are consecutive, as they often are in a web crawl, they are read as
// vectors.
#include "solver/src/kernels/pull.hpp"

#include <array>
#include <cstring>

#include "solver/src/kernels/kernel.hpp"

namespace pagerank::detail {
namespace {

template <class Sum>
using Lanes = std::array<Sum, InLinks::kLanes>;

constexpr std::uint64_t twice(Node bits) { return std::uint64_t{bits} << 32 | bits; }

/// Walks through the sources of some rows, and their weights.
template <class Sum>
struct Links {
  const Node* source;
  const Sum* weight;
};

/// `locate` turns two sources into the places of their shares.
template <bool kWeighted, class Share, class Locate, class Sum = SumOf<Share>>
[[gnu::always_inline]] inline Lanes<Sum> sum_slices(Links<Sum>& links, std::uint32_t slices,
                                                    const Share* shares, Locate locate) {
  constexpr std::size_t kPrefetchSources = 256;
  Lanes<Sum> lanes{0, 0, 0, 0, 0, 0, 0, 0};
  for (const Node* end = links.source + slices * lanes.size(); links.source != end;
       links.source += lanes.size()) {
    __builtin_prefetch(links.source + kPrefetchSources);
    if constexpr (kWeighted) __builtin_prefetch(links.weight + kPrefetchSources);
#pragma GCC unroll 4
    for (std::size_t lane = 0; lane < lanes.size(); lane += 2) {
      std::uint64_t pair = 0;  // One load fetches two sources.
      std::memcpy(&pair, links.source + lane, sizeof pair);
      pair = locate(pair);
      lanes[lane] += load_share(&shares[pair & UINT32_MAX]) * (kWeighted ? links.weight[lane] : 1);
      lanes[lane + 1] += load_share(&shares[pair >> 32]) * (kWeighted ? links.weight[lane + 1] : 1);
    }
    if constexpr (kWeighted) links.weight += lanes.size();
  }
  return lanes;
}

/// Adds up the shares of a hub's runs, in each of which they lie next to each other.
template <class Share, class Locate>
[[gnu::always_inline]] inline SumOf<Share> sum_runs(const Node*& source, std::uint32_t runs,
                                                    const Share* shares, Locate locate) {
  using Sum = SumOf<Share>;
  using Vector [[gnu::vector_size(16)]] = Sum;
  constexpr std::size_t kWidth = sizeof(Vector) / sizeof(Sum);
  Vector sums[InLinks::kLanes / kWidth] = {};  // NOLINT: std::array would drop the attribute.
  for (const Node* end = source + runs; source != end; ++source) {
    const Share* run = shares + static_cast<Node>(locate(*source));
#pragma GCC unroll 4
    for (Vector& sum : sums) {
      Vector values;
      if constexpr (std::is_same_v<Share, Sum>) {
        std::memcpy(&values, run, sizeof values);
      } else {
        for (std::size_t i = 0; i < kWidth; ++i) values[i] = load_share(run + i);
      }
      sum += values;
      run += kWidth;
    }
  }
  if constexpr (kWidth == 2) {
    const Vector sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    return sum[0] + sum[1];
  } else {
    const Vector sum = sums[0] + sums[1];
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
  }
}

/// Calls `take(row, the row's sum)` for each row, in order.
template <bool kWeighted, class Share, class Locate, class Take>
[[gnu::noinline]] void for_each_sum(const InLinks::Slices rows, const Share* shares,
                                    const Locate locate, const Take take) {
  using Sum = SumOf<Share>;
  // After so many terms a double takes over, as a float would drift.
  constexpr std::uint32_t kAtOnce = sizeof(Sum) == sizeof(double) ? UINT32_MAX : 16;
  Links<Sum> links{rows.sources.data(), rows.weights_as<Sum>()};
  const std::uint32_t* counts = rows.counts.data();
  std::size_t row = 0;
  for (; row < rows.hubs; ++row) {
    double sum = 0;
    for (std::uint32_t left = *counts++, now = 0; left != 0; left -= now) {
      now = std::min(left, kAtOnce);
      sum += sum_runs(links.source, now, shares, locate);
    }
    for (std::uint32_t left = *counts++, now = 0; left != 0; left -= now) {
      now = std::min(left, kAtOnce);
      const auto part = sum_slices<kWeighted>(links, now, shares, locate);
      sum +=
          ((part[0] + part[1]) + (part[2] + part[3])) + ((part[4] + part[5]) + (part[6] + part[7]));
    }
    take(row, static_cast<Sum>(sum));
  }
  for (; row < rows.destinations.size(); row += InLinks::kLanes) {
    const auto lanes = sum_slices<kWeighted>(links, *counts++, shares, locate);
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < lanes.size(); ++lane) take(row + lane, lanes[lane]);
  }
}

template <class Share, class Locate, class Take>
void sum_rows(const InLinks::Slices& rows, const Share* shares, Locate locate, Take take) {
  if (rows.weights != nullptr) return for_each_sum<true>(rows, shares, locate, take);
  for_each_sum<false>(rows, shares, locate, take);
}

template <bool kAddsToShares>
void relax_rows(const InLinks::Slices& rows, const Relaxation& job) {
  sum_rows(
      rows, job.shares, [](std::uint64_t pair) { return pair; },
      [own = job.rows, teleports = job.teleports, shares = job.new_shares,
       destinations = rows.destinations.data()](std::size_t row, float sum) {
        const float share = (sum + teleports[own[row].entry]) * own[row].scale;
        shares[destinations[row]] = kAddsToShares ? shares[destinations[row]] + share : share;
      });
}

template <class Share>
void sweep_pulling(Pass<Share>& pass, const Delivery&) {
  const InLinks& links = pass.matrix.in_links();
  const auto first_from = [&](std::uint64_t node) {
    return std::ranges::lower_bound(links.parts(), node, {},
                                    [](const auto& part) { return part.nodes.begin; });
  };
  const std::span<const InLinks::Part> parts(first_from(pass.nodes.begin),
                                             first_from(pass.nodes.end));
  const Share* shares = pass.shares.covering(0).values;
  pass.skip_clearing();
  pass.for_each_task(
      parts.size(), pass.matrix.facts.edges, true,
      [&](std::size_t task) { return parts[task].nodes; },
      [&](std::size_t task) {
        const InLinks::Part& part = parts[task];
        SumOf<Share>* sums = pass.sums_at(part.nodes.begin);
        pull_shares(part.live, pass.width, shares, links.fresh_bit(), sums);
        pull_shares(part.dead_ends, pass.width, shares, links.fresh_bit(), sums);
        add_self_loops(part, pass.width, shares + part.nodes.begin * pass.width, sums);
        return part.edges();
      });
  for (const InLinks::Part& part : parts)
    pass.work.matrix_bytes += part.bytes(sizeof(SumOf<Share>));
}

}  // namespace

template <class Share, class Sum>
void pull_shares(const InLinks::Slices& rows, std::size_t width, const Share* shares,
                 Node fresh_bit, Sum* sums) {
  if constexpr (std::is_same_v<Share, Sum>) {
    if (width != 1) return pull_side_by_side(rows, width, shares, fresh_bit, sums);
  }
  sum_rows(
      rows, shares, [nodes = ~twice(fresh_bit)](std::uint64_t pair) { return pair & nodes; },
      [sums, destinations = rows.destinations.data()](std::size_t row, Sum sum) {
        sums[destinations[row]] = sum;
      });
}

template void pull_shares(const InLinks::Slices&, std::size_t, const float*, Node, float*);

void relax(const InLinks::Slices& rows, const Relaxation& job) {
  if (job.width != 1) return relax_side_by_side(rows, job);
  (job.adds_to_shares ? relax_rows<true> : relax_rows<false>)(rows, job);
}

extern const SweepKernel kPullKernel{
    "pull", {sweep_pulling<double>, sweep_pulling<float>, sweep_pulling<Narrow>}};
/// This kernel's power steps are all in double precision.
extern const SweepKernel kSideBySideKernel{"side-by-side",
                                           {sweep_pulling<double>, nullptr, nullptr}};

}  // namespace pagerank::detail
