// These are the pull kernel's loops for 8 or 16 vectors at once. Their shares are far larger than
// the cache, so the loops wait for memory, and prefetch each edge's line some edges ahead.
#include "base/src/wide_vectors.hpp"
#include "solver/src/kernels/pull.hpp"
#include "solver/src/totals.hpp"

namespace pagerank::detail {
namespace {

/// These are one node's values in all vectors, held in registers.
template <class Real, std::size_t kWidth>
struct Values {
  using Register [[gnu::vector_size(32), gnu::aligned(sizeof(Real)), gnu::may_alias]] = Real;
  static constexpr std::size_t kRegisters = kWidth * sizeof(Real) / sizeof(Register);

  [[gnu::always_inline]] void add(const Real* values, Real factor = 1) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kRegisters; ++i)
      registers[i] += reinterpret_cast<const Register*>(values)[i] * factor;
  }
  [[gnu::always_inline]] void add(const Values& others, Real factor = 1) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kRegisters; ++i) registers[i] += others.registers[i] * factor;
  }
  [[gnu::always_inline]] void store(Real* values) const {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kRegisters; ++i)
      reinterpret_cast<Register*>(values)[i] = registers[i];
  }

  Register registers[kRegisters]{};  // NOLINT: std::array would drop the attributes.
};

/// Calls `take(row, the row's sums)` for each row, in order. `locate` gives a source's place.
template <bool kWeighted, std::size_t kWidth, class Real, class Locate, class Take>
void for_each_row(const InLinks::Slices rows, const Real* shares, Locate locate, Take take) {
  constexpr std::size_t kLanes = InLinks::kLanes;
  constexpr std::size_t kAhead = InLinks::kLookAhead * sizeof(float) / sizeof(Real);
  const Node* source = rows.sources.data();
  const Real* weight = rows.weights_as<Real>();
  const auto shares_of = [=](Node node) { return shares + std::size_t{locate(node)} * kWidth; };
  const auto add_next = [&](Values<Real, kWidth>& sums) {
    for (std::size_t i = 0; i < kWidth; i += kCacheLine / sizeof(Real))
      __builtin_prefetch(shares_of(source[kAhead]) + i);
    sums.add(shares_of(*source++), kWeighted ? *weight++ : 1);
  };
  const std::uint32_t* counts = rows.counts.data();
  std::size_t row = 0;
  for (; row < rows.hubs; ++row) {
    // A float that takes very many terms drifts, so each slice or run is summed by itself first.
    Values<Real, kWidth> sums;
    const std::uint32_t runs = *counts++;
    for (std::uint32_t turn = 0, turns = runs + *counts++; turn < turns; ++turn) {
      Values<Real, kWidth> eight;
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        turn < runs ? eight.add(shares_of(*source) + lane * kWidth) : add_next(eight);
      source += turn < runs ? 1 : 0;
      sums.add(eight);
    }
    take(row, sums);
  }
  for (; row < rows.destinations.size(); row += kLanes) {
    std::array<Values<Real, kWidth>, kLanes> lanes;
    for (std::uint32_t slices = *counts++; slices != 0; --slices) {
#pragma GCC unroll 8
      for (Values<Real, kWidth>& lane : lanes) add_next(lane);
    }
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < kLanes; ++lane) take(row + lane, lanes[lane]);
  }
}

template <class Real, class Locate, class Take>
void sum_side_by_side(const InLinks::Slices& rows, std::size_t width, const Real* shares,
                      Locate locate, Take take) {
  const auto sum = [=]<std::size_t kWidth>() {
    with_wide_vectors([=] {
      if (rows.weights != nullptr) return for_each_row<true, kWidth>(rows, shares, locate, take);
      for_each_row<false, kWidth>(rows, shares, locate, take);
    });
  };
  if (width == kSideBySide) return sum.template operator()<kSideBySide>();
  sum.template operator()<kFewSideBySide>();
}

}  // namespace

template <class Real>
void pull_side_by_side(const InLinks::Slices& rows, std::size_t width, const Real* shares,
                       Node fresh_bit, Real* sums) {
  sum_side_by_side(
      rows, width, shares, [fresh_bit](Node source) { return source & ~fresh_bit; },
      [sums, destinations = rows.destinations.data()]<std::size_t kWidth>(
          std::size_t row, const Values<Real, kWidth>& values) {
        values.store(sums + destinations[row] * kWidth);
      });
}

template void pull_side_by_side(const InLinks::Slices&, std::size_t, const float*, Node, float*);
template void pull_side_by_side(const InLinks::Slices&, std::size_t, const double*, Node, double*);

void relax_side_by_side(const InLinks::Slices& rows, const Relaxation& job) {
  sum_side_by_side(
      rows, job.width, job.shares, [](Node source) { return source; },
      [job, destinations = rows.destinations.data()]<std::size_t kWidth>(
          std::size_t row, Values<float, kWidth>& values) {
        float* const new_shares = job.new_shares + destinations[row] * kWidth;
        values.add(job.teleports + job.rows[row].entry * kWidth);
        Values<float, kWidth> shares;
        if (job.adds_to_shares) shares.add(new_shares);
        shares.add(values, job.rows[row].scale);
        shares.store(new_shares);
      });
}

}  // namespace pagerank::detail
