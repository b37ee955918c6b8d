#include "solver/src/many/lane_kernels.hpp"

#include <type_traits>

#include "solver/src/vector_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/src/many/lane_kernels.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace pagerank::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// A LaneRow in registers.
template <class T>
struct Held {
  using Tag = hn::CappedTag<T, 32 / sizeof(T)>;
  static constexpr std::size_t kWidth = hn::MaxLanes(Tag());
  static constexpr std::size_t kVectors = kVectorLanes / kWidth;

  HWY_INLINE explicit Held(T value) {
    for (auto& vector : vectors) vector = hn::Set(Tag(), value);
  }
  HWY_INLINE explicit Held(const LaneRow<T>& row) {
    for (std::size_t i = 0; i < kVectors; ++i) vectors[i] = hn::Load(Tag(), &row[i * kWidth]);
  }
  HWY_INLINE void store(LaneRow<T>& row) const {
    for (std::size_t i = 0; i < kVectors; ++i) hn::Store(vectors[i], Tag(), &row[i * kWidth]);
  }
  HWY_INLINE Held& operator+=(const Held& other) {
    for (std::size_t i = 0; i < kVectors; ++i) vectors[i] = hn::Add(vectors[i], other.vectors[i]);
    return *this;
  }
  HWY_INLINE Held operator*(const Held& other) const {
    Held product(T{});
    for (std::size_t i = 0; i < kVectors; ++i)
      product.vectors[i] = hn::Mul(vectors[i], other.vectors[i]);
    return product;
  }
  HWY_INLINE Held distance(const Held& other) const {
    Held size(T{});
    for (std::size_t i = 0; i < kVectors; ++i)
      size.vectors[i] = hn::Abs(hn::Sub(vectors[i], other.vectors[i]));
    return size;
  }
  HWY_INLINE void drop_negative() {
    for (auto& vector : vectors) vector = hn::Max(vector, hn::Zero(Tag()));
  }
  /// Changes start at about 1 a node. Far smaller ones would soon be subnormal, which is slow.
  HWY_INLINE void drop_tiny() {
    for (auto& vector : vectors)
      vector = hn::IfThenZeroElse(hn::Lt(hn::Abs(vector), hn::Set(Tag(), T(1e-12))), vector);
  }

  hn::Vec<Tag> vectors[kVectors];  // NOLINT: std::array would drop the vectors' attributes.
};

template <class To, class From>
HWY_INLINE LaneRow<To> converted(const LaneRow<From>& row) {
  LaneRow<To> result;
  for (std::size_t lane = 0; lane < kVectorLanes; ++lane) result[lane] = static_cast<To>(row[lane]);
  return result;
}

template <class T>
HWY_INLINE void add_to(LaneRow<double>& total, const Held<T>& held) {
  LaneRow<T> row;
  held.store(row);
  for (std::size_t lane = 0; lane < kVectorLanes; ++lane) total[lane] += row[lane];
}

/// The processor's own prefetching does not keep up with several arrays at once.
constexpr std::uint64_t kRowsAhead = 16;

template <class T>
HWY_INLINE void prefetch_row(const LaneRow<T>* row) {
  for (std::size_t byte = 0; byte < sizeof *row; byte += kCacheLine)
    __builtin_prefetch(reinterpret_cast<const char*>(row) + byte);
}

/// Registers add up this many rows before doubles take over.
constexpr std::uint64_t kRowsPerSum = 64;

template <class T>
struct HeldTotals {
  HWY_INLINE HeldTotals() : l1(T{}), sum(T{}), on_dead_ends(T{}) {}

  HWY_INLINE void add(const Held<T>& value, const Held<T>& old, std::uint32_t divisor) {
    l1 += value.distance(old);
    sum += value;
    on_dead_ends += value * Held<T>(static_cast<T>(divisor == 0));
  }
  HWY_INLINE void hand_to(LaneTotals& totals) const {
    add_to(totals.l1, l1);
    add_to(totals.sum, sum);
    add_to(totals.on_dead_ends, on_dead_ends);
  }

  Held<T> l1;
  Held<T> sum;
  Held<T> on_dead_ends;
};

template <class T>
HWY_INLINE T share_to_rank(std::uint32_t divisor) {
  return static_cast<T>(std::max(divisor, 1U));
}

/// Walks down a list of jumps beside the rows.
struct JumpCursor {
  HWY_INLINE JumpCursor(const Jumps& all, std::uint64_t first)
      : jumps(all), row(&*std::ranges::lower_bound(all.rows, first)) {}

  template <class T>
  HWY_INLINE void add_if_listed(std::uint64_t wanted, Held<T>& value) {
    if (*row != wanted) return;
    LaneRow<double> jump;
    (Held(jumps.parts[row++ - jumps.rows.data()]) * Held(jumps.amount)).store(jump);
    value += Held(converted<T>(jump));
  }

  const Jumps& jumps;
  const std::uint32_t* row;
};

template <class T, bool kWeighted>
HWY_NOINLINE LaneTotals sweep_rows(const LaneSweep<T>& job, Range rows) {
  constexpr bool kRelaxes = std::is_same_v<T, float>;
  const std::uint64_t* starts = job.links.starts.data();
  const std::uint32_t* links = job.links.links.data();
  const std::uint32_t* divisors = job.links.divisors.data();
  const double* chances = job.links.chances.data();
  const double* loops = job.links.loops.empty() ? nullptr : job.links.loops.data();
  const std::array<const LaneRow<T>*, 2> shares{job.old, job.next};
  const LaneRow<T> to_each = converted<T>(job.to_each);
  const auto beta = static_cast<T>(job.beta);
  JumpCursor restarts(job.jumps[0], rows.begin);
  JumpCursor from_dead_ends(job.jumps[1], rows.begin);
  LaneTotals totals;
  for (std::uint64_t row = rows.begin, link = starts[row]; row < rows.end;) {
    HeldTotals<T> held;
    for (const std::uint64_t last = std::min(rows.end, row + kRowsPerSum); row < last; ++row) {
      prefetch_row(job.next + row + kRowsAhead);
      if constexpr (!kRelaxes) prefetch_row(job.old + row + kRowsAhead);
      Held<T> sum(T{});
      for (const std::uint64_t end = starts[row + 1]; link < end; ++link) {
        // The end of a row is hard to predict, and would otherwise stop the misses overlapping.
        const std::uint32_t ahead = links[link + LinkRows::kPadding / (kRelaxes ? 1 : 2)];
        prefetch_row(shares[kRelaxes ? ahead % 2 : 0] + ahead / 2);
        const Held<T> share(shares[kRelaxes ? links[link] % 2 : 0][links[link] / 2]);
        sum += kWeighted ? share * Held<T>(static_cast<T>(chances[link])) : share;
      }
      Held<T> value = sum * Held<T>(beta);
      value += Held<T>(to_each);
      restarts.add_if_listed(row, value);
      from_dead_ends.add_if_listed(row, value);
      const T divisor = share_to_rank<T>(divisors[row]);
      if constexpr (kRelaxes) {
        if (job.adds_old) value += Held<T>(shares[0][row]) * Held<T>(divisor);
        // What a self-loop brings back is a geometric series.
        if (loops != nullptr)
          value = value * Held<T>(divisor / static_cast<T>(divisor - job.beta * loops[row]));
        value.drop_tiny();
        held.add(value, Held<T>(T{}), divisors[row]);
      } else {
        if (loops != nullptr) value += Held<T>(shares[0][row]) * Held<T>(beta * loops[row]);
        held.add(value, Held<T>(shares[0][row]) * Held<T>(divisor), divisors[row]);
      }
      (value * Held<T>(1 / divisor)).store(job.next[row]);
    }
    held.hand_to(totals);
  }
  return totals;
}

template <class T>
LaneTotals sweep_any(const LaneSweep<T>& job, Range rows) {
  return job.links.chances.size() != 0 ? sweep_rows<T, true>(job, rows)
                                       : sweep_rows<T, false>(job, rows);
}

HWY_INLINE Held<float> weighted_sum(std::span<LaneRow<float>* const> changes,
                                    std::span<const LaneRow<float>> factors, std::uint64_t row) {
  Held<float> sum(0.0F);
  for (std::size_t i = 0; i < changes.size(); ++i) sum += Held(changes[i][row]) * Held(factors[i]);
  return sum;
}

LaneTotals combine_rows(const LaneCombination& job, Range rows) {
  const std::uint32_t* divisors = job.links.divisors.data();
  LaneTotals totals;
  for (std::uint64_t row = rows.begin; row < rows.end;) {
    HeldTotals<float> of_change;
    HeldTotals<double> of_ranks;
    for (const std::uint64_t last = std::min(rows.end, row + kRowsPerSum); row < last; ++row) {
      const std::uint32_t divisor = divisors[row];
      for (const LaneRow<float>* change : job.changes) prefetch_row(change + row + kRowsAhead);
      if (!job.to_ranks.empty()) {
        prefetch_row(job.ranks + row + kRowsAhead);
        LaneRow<float> gain;
        weighted_sum(job.changes, job.to_ranks, row).store(gain);
        Held<double> share(job.ranks[row]);
        share += Held(converted<double>(gain));
        if (job.ends_leg) {
          share.drop_negative();
          of_ranks.add(share * Held(share_to_rank<double>(divisor)), Held(0.0), divisor);
        }
        share.store(job.ranks[row]);
      }
      if (job.ends_leg) continue;
      const Held<float> change = weighted_sum(job.changes, job.to_change, row);
      change.store(job.changes[0][row]);
      of_change.add(change * Held(share_to_rank<float>(divisor)), Held(0.0F), divisor);
    }
    job.ends_leg ? of_ranks.hand_to(totals) : of_change.hand_to(totals);
  }
  return totals;
}

template <std::size_t kCount>
void add_products_of(const LinkRows& links, std::span<LaneRow<float>* const> changes, Range rows,
                     LaneRow<double>* products) {
  for (std::uint64_t row = rows.begin; row < rows.end;) {
    std::array<LaneRow<float>, kCount * kCount> sums{};
    for (const std::uint64_t last = std::min(rows.end, row + 4 * kRowsPerSum); row < last; ++row) {
      const auto divisor = share_to_rank<float>(links.divisors[row]);
      for (std::size_t i = 0; i < kCount; ++i) {
        prefetch_row(changes[i] + row + kRowsAhead);
        const Held<float> weighted = Held(changes[i][row]) * Held(divisor * divisor);
        for (std::size_t j = i; j < kCount; ++j) {
          Held<float> sum = weighted * Held(changes[j][row]);
          (sum += Held(sums[i * kCount + j])).store(sums[i * kCount + j]);
        }
      }
    }
    for (std::size_t pair = 0; pair < sums.size(); ++pair) add_to(products[pair], Held(sums[pair]));
  }
}

void add_lane_products(const LinkRows& links, std::span<LaneRow<float>* const> changes, Range rows,
                       LaneRow<double>* products) {
  const std::array by_count{add_products_of<3>, add_products_of<4>, add_products_of<kMostChanges>};
  by_count.at(changes.size() - 3)(links, changes, rows, products);
}

[[maybe_unused]] LaneKernels compiled_lane_kernels() {
  return {sweep_any<double>, sweep_any<float>, combine_rows, add_lane_products};
}

}  // namespace
}  // namespace pagerank::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pagerank::detail {

std::vector<LaneKernels> runnable_lane_kernels() {
  std::vector<LaneKernels> runnable;
#if PAGERANK_HAS_AVX2_COPY
  if (PAGERANK_RUNS_AVX2) runnable.push_back(N_AVX2::compiled_lane_kernels());
#endif
  runnable.push_back(HWY_STATIC_DISPATCH(compiled_lane_kernels)());
  return runnable;
}

LaneKernels& lane_kernels() {
  static LaneKernels best = runnable_lane_kernels().front();
  return best;
}

}  // namespace pagerank::detail
#endif
