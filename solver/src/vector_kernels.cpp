#include "solver/src/vector_kernels.hpp"

#include <array>
#include <limits>
#include <type_traits>

#include "solver/src/vector_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/src/vector_kernels.cpp"
// clang-format off
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace pagerank::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class T>
using Wide = hn::CappedTag<T, 32 / sizeof(T)>;
template <class T>
using Single = hn::CappedTag<T, 1>;

/// Lanes add up this many vectors before a wider total takes over.
constexpr std::size_t kVectorsPerSum = 32;

template <class D, class V>
double lane_sum(D tag, V vector) {
  return hn::GetLane(hn::SumOfLanes(tag, vector));
}

/// Calls `work(tag, begin, end)` on runs of whole vectors, and then on the rest one by one.
template <class T, class Work>
HWY_INLINE void for_each_run(std::size_t count, Work work) {
  const std::size_t lanes = hn::Lanes(Wide<T>());
  const std::size_t whole = count / lanes * lanes;
  for (std::size_t begin = 0; begin < whole; begin += kVectorsPerSum * lanes) {
    work(Wide<T>(), begin, std::min(whole, begin + kVectorsPerSum * lanes));
  }
  work(Single<T>(), whole, count);
}

/// The norms of one run's values and the sum of its terms, lane by lane.
template <class D>
struct Norms {
  HWY_INLINE explicit Norms(hn::Vec<D> zero) : sum(zero), l1(zero), squares(zero), largest(zero) {}

  HWY_INLINE void add(hn::Vec<D> value, hn::Vec<D> term, bool l1_only) {
    sum = hn::Add(sum, term);
    l1 = hn::Add(l1, hn::Abs(value));
    if (l1_only) return;
    squares = hn::Add(squares, hn::Mul(value, value));
    largest = hn::Max(largest, hn::Abs(value));
  }

  HWY_INLINE void add_to(Totals& totals, bool l1_only) const {
    totals.sum += lane_sum(D(), sum);
    totals.l1 += lane_sum(D(), l1);
    if (l1_only) return;
    totals +=
        {.squares = lane_sum(D(), squares), .largest = hn::GetLane(hn::MaxOfLanes(D(), largest))};
  }

  hn::Vec<D> sum;
  hn::Vec<D> l1;
  hn::Vec<D> squares;
  hn::Vec<D> largest;
};

/// Values that fade towards 0 are cut off before they reach the slow denormal numbers.
template <class D>
HWY_INLINE hn::Vec<D> unless_below(double least, D tag, hn::Vec<D> values) {
  const auto limit = hn::Set(tag, static_cast<hn::TFromD<D>>(least));
  return hn::IfThenZeroElse(hn::Lt(hn::Abs(values), limit), values);
}

template <class Real>
struct FinishRun {
  const Finish<Real>& shared_job;
  Totals& totals;

  template <class D>
  HWY_INLINE void operator()(D tag, std::size_t begin, std::size_t end) const {
    const Finish<Real> job = shared_job;
    const auto zero = hn::Zero(tag);
    const auto teleport = hn::Set(tag, job.teleport);
    Norms<D> norms(hn::Zero(tag));
    auto dead_end_rank = zero;
    for (std::size_t i = begin; i < end; i += hn::Lanes(tag)) {
      const auto rank = unless_below(sizeof(Real) == 4 ? 1e-30 : 1e-280, tag,
                                     hn::Add(hn::LoadU(tag, job.sums + i), teleport));
      const auto change = job.old != nullptr ? hn::Sub(rank, hn::LoadU(tag, job.old + i)) : rank;
      norms.add(change, change, job.l1_only);
      const auto scale = hn::LoadU(tag, job.scales + i);
      hn::StoreU(hn::Mul(rank, scale), tag, job.shares + i);
      if (job.ranks != nullptr) hn::StoreU(rank, tag, job.ranks + i);
      dead_end_rank = hn::Add(dead_end_rank, hn::IfThenElseZero(hn::Eq(scale, zero), rank));
    }
    norms.add_to(totals, job.l1_only);
    totals.dead_end_rank += lane_sum(tag, dead_end_rank);
  }
};

template <class Real>
Totals finish_any(const Finish<Real>& job) {
  Totals totals = job.so_far;
  for_each_run<Real>(job.count, FinishRun<Real>{job, totals});
  return totals;
}

template <class Real>
struct PushRun {
  const Push<Real>& shared_job;
  Totals& totals;

  template <class D>
  HWY_INLINE void operator()(D tag, std::size_t begin, std::size_t end) const {
    const Push<Real> job = shared_job;
    const auto zero = hn::Zero(tag);
    const auto teleport = hn::Set(tag, job.teleport);
    // A sum with this has no digits below the grain.
    const auto rounder = hn::Set(tag, job.grain * 3 / 2 / std::numeric_limits<Real>::epsilon());
    Norms<D> norms(hn::Zero(tag));
    auto dead_end_gain = zero;
    auto rank_sum = zero;
    for (std::size_t i = begin; i < end; i += hn::Lanes(tag)) {
      const auto sum = load_floats(tag, job.sums + i);
      auto gain = hn::Add(sum, teleport);
      if (job.listed != nullptr) gain = hn::Add(gain, hn::LoadU(tag, job.listed + i));
      const auto rank = hn::Add(hn::LoadU(tag, job.ranks + i), gain);
      const auto scale = hn::LoadU(tag, job.scales + i);
      const auto sent = hn::LoadU(tag, job.sent + i);
      const auto due = hn::Sub(hn::Add(hn::Sub(hn::Mul(rank, scale), sent), rounder), rounder);
      const auto share = store_narrow(unless_below(1e-36, tag, due), tag, job.shares + i);
      hn::StoreU(rank, tag, job.ranks + i);
      hn::StoreU(hn::Add(sent, share), tag, job.sent + i);
      const auto dead = hn::Eq(scale, zero);
      norms.add(gain, hn::IfThenZeroElse(dead, gain), job.l1_only);
      dead_end_gain = hn::Add(dead_end_gain, hn::IfThenElseZero(dead, sum));
      rank_sum = hn::Add(rank_sum, hn::Max(rank, zero));
    }
    norms.add_to(totals, job.l1_only);
    totals.dead_end_rank += lane_sum(tag, dead_end_gain);
    totals.rank_sum += lane_sum(tag, rank_sum);
  }

  template <class D>
  static HWY_INLINE hn::Vec<D> load_floats(D tag, const float* values) {
    if constexpr (std::is_same_v<Real, double>) {
      return hn::PromoteTo(tag, hn::LoadU(hn::Rebind<float, D>(), values));
    } else {
      return hn::LoadU(tag, values);
    }
  }

  /// Returns the values as they were stored.
  template <class D>
  static HWY_INLINE hn::Vec<D> store_narrow(hn::Vec<D> values, D tag, Narrow* out) {
    if constexpr (std::is_same_v<hn::TFromD<D>, double>) {
      const hn::Rebind<float, D> floats;
      return hn::PromoteTo(tag, store_narrow(hn::DemoteTo(floats, values), floats, out));
    } else {
      const hn::Rebind<std::int32_t, D> words;
      const hn::Rebind<std::int16_t, D> halves;
      const auto upper =
          hn::ShiftRight<16>(hn::Add(hn::BitCast(words, values), hn::Set(words, 0x8000)));
      hn::StoreU(hn::DemoteTo(halves, upper), halves, reinterpret_cast<std::int16_t*>(out));
      return hn::BitCast(tag, hn::ShiftLeft<16>(upper));
    }
  }
};

template <class Real>
Totals push_any(const Push<Real>& job) {
  Totals totals;
  for_each_run<Real>(job.count, PushRun<Real>{job, totals});
  return totals;
}

struct MeasureRun {
  const float* values;
  const float* factors;
  bool l1_only;
  Totals& totals;

  template <class D>
  HWY_INLINE void operator()(D tag, std::size_t begin, std::size_t end) const {
    Norms<D> norms(hn::Zero(tag));
    for (std::size_t i = begin; i < end; i += hn::Lanes(tag)) {
      const auto value = hn::LoadU(tag, values + i);
      norms.add(value, hn::Mul(value, hn::LoadU(tag, factors + i)), l1_only);
    }
    norms.add_to(totals, l1_only);
  }
};

Totals measure_floats(const float* values, const float* factors, std::size_t count, bool l1_only) {
  Totals totals;
  for_each_run<float>(count, MeasureRun{values, factors, l1_only, totals});
  return totals;
}

struct Multiples {
  const float* values;
  const std::int32_t* times;
  double& total;

  template <class D>
  HWY_INLINE void operator()(D tag, std::size_t begin, std::size_t end) const {
    auto sum = hn::Zero(tag);
    for (std::size_t i = begin; i < end; i += hn::Lanes(tag)) {
      const auto factor = hn::ConvertTo(tag, hn::LoadU(hn::RebindToSigned<D>(), times + i));
      sum = hn::MulAdd(factor, hn::LoadU(tag, values + i), sum);
    }
    total += lane_sum(tag, sum);
  }
};

double multiples(const float* values, const std::uint32_t* times, std::size_t count) {
  double total = 0;
  for_each_run<float>(count,
                      Multiples{values, reinterpret_cast<const std::int32_t*>(times), total});
  return total;
}

std::size_t find(const std::uint16_t* offsets, std::size_t count, std::uint32_t first,
                 std::uint32_t size, bool inside) {
  const Wide<std::uint16_t> tag;
  const auto start = hn::Set(tag, static_cast<std::uint16_t>(first));
  const auto limit = hn::Set(tag, static_cast<std::uint16_t>(size));
  std::size_t i = 0;
  for (; size <= UINT16_MAX && i + hn::Lanes(tag) <= count; i += hn::Lanes(tag)) {
    const auto within = hn::Lt(hn::Sub(hn::LoadU(tag, offsets + i), start), limit);
    if (inside ? !hn::AllFalse(tag, within) : !hn::AllTrue(tag, within)) break;
  }
  if (size > UINT16_MAX) return inside ? 0 : count;
  while (i < count && (offsets[i] - first < size) != inside) ++i;
  return i;
}

/// The products of three vectors with three others, which takes six loads for nine sums.
struct DotProducts {
  std::array<const float*, 3> rows;
  std::array<const float*, 3> columns;
  std::array<double, 9>& products;

  template <class D>
  HWY_INLINE void operator()(D tag, std::size_t begin, std::size_t end) const {
    hn::Vec<D> sums[9];  // NOLINT: std::array would drop the vectors' attributes.
    for (auto& sum : sums) sum = hn::Zero(tag);
    for (std::size_t i = begin; i < end; i += hn::Lanes(tag)) {
#pragma GCC unroll 9
      for (std::size_t pair = 0; pair < 9; ++pair) {
        sums[pair] = hn::MulAdd(hn::LoadU(tag, rows[pair / 3] + i),
                                hn::LoadU(tag, columns[pair % 3] + i), sums[pair]);
      }
    }
#pragma GCC unroll 9
    for (std::size_t pair = 0; pair < 9; ++pair) products[pair] += lane_sum(tag, sums[pair]);
  }
};

void dot_products(std::span<const float* const> vectors, std::size_t count, double* products) {
  const std::size_t size = vectors.size();
  const auto three = [&](std::size_t i) {
    return std::array{vectors[i], vectors[std::min(i + 1, size - 1)],
                      vectors[std::min(i + 2, size - 1)]};
  };
  for (std::size_t top = 0; top < size; top += 3) {
    for (std::size_t left = top; left < size; left += 3) {
      std::array<double, 9> block{};
      for_each_run<float>(count, DotProducts{three(top), three(left), block});
      for (std::size_t pair = 0; pair < block.size(); ++pair) {
        const std::size_t row = top + pair / 3;
        const std::size_t column = left + pair % 3;
        if (row <= column && column < size) products[row * size + column] += block[pair];
      }
    }
  }
}

struct Combination {
  std::span<const float* const> vectors;
  std::span<const float> factors;
  float* out;
  double& l1;

  template <class D>
  HWY_INLINE void operator()(D tag, std::size_t begin, std::size_t end) const {
    auto norm = hn::Zero(tag);
    for (std::size_t i = begin; i < end; i += hn::Lanes(tag)) {
      auto sum = hn::Zero(tag);
      for (std::size_t k = 0; k < vectors.size(); ++k) {
        sum = hn::MulAdd(hn::Set(tag, factors[k]), hn::LoadU(tag, vectors[k] + i), sum);
      }
      hn::StoreU(sum, tag, out + i);
      norm = hn::Add(norm, hn::Abs(sum));
    }
    l1 += lane_sum(tag, norm);
  }
};

double combination(std::span<const float* const> vectors, std::span<const float> factors,
                   std::size_t count, float* out) {
  double l1 = 0;
  for_each_run<float>(count, Combination{vectors, factors, out, l1});
  return l1;
}

VectorKernels kernels() {
  return {hwy::TargetName(HWY_TARGET),
          finish_any<double>,
          finish_any<float>,
          push_any<double>,
          push_any<float>,
          measure_floats,
          multiples,
          find,
          dot_products,
          combination};
}

}  // namespace pagerank::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pagerank::detail {

std::vector<VectorKernels> runnable_vector_kernels() {
  std::vector<VectorKernels> runnable;
#if PAGERANK_HAS_AVX2_COPY
  if (PAGERANK_RUNS_AVX2) runnable.push_back(N_AVX2::kernels());
#endif
  runnable.push_back(HWY_STATIC_DISPATCH(kernels)());
  return runnable;
}

VectorKernels& vector_kernels() {
  static VectorKernels best = runnable_vector_kernels().front();
  return best;
}

}  // namespace pagerank::detail
#endif
