#include "solver/src/vector_kernels.hpp"

#include <array>
#include <type_traits>

// Only AVX2 and what the build assumes. These loops wait for memory, so they gain nothing from
// AVX-512, and on Intel's servers one such instruction lowers the clock for the loops around it.
#if !defined(__x86_64__) || defined(__AVX512F__)
#define HWY_COMPILE_ONLY_STATIC
#elif defined(__SSSE3__)
#define HWY_DISABLED_TARGETS (HWY_AVX2 - 1)
#else
#define HWY_DISABLED_TARGETS ((HWY_AVX2 - 1) | HWY_SSE4 | HWY_SSSE3)
#endif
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

template <class Real>
struct FinishRun {
  const Finish<Real>& shared_job;
  Totals& totals;

  template <class D>
  HWY_INLINE void operator()(D tag, std::size_t begin, std::size_t end) const {
    const Finish<Real> job = shared_job;
    const auto zero = hn::Zero(tag);
    const auto teleport = hn::Set(tag, job.teleport);
    // Ranks that fade towards 0 are cut off before they reach the slow denormal numbers.
    const auto negligible = hn::Set(tag, static_cast<Real>(sizeof(Real) == 4 ? 1e-30 : 1e-280));
    auto l1 = zero;
    auto squares = zero;
    auto largest = zero;
    auto dead_end_rank = zero;
    for (std::size_t i = begin; i < end; i += hn::Lanes(tag)) {
      auto rank = hn::Add(hn::LoadU(tag, job.sums + i), teleport);
      rank = hn::IfThenZeroElse(hn::Lt(hn::Abs(rank), negligible), rank);
      const auto change = job.old != nullptr ? hn::Sub(rank, hn::LoadU(tag, job.old + i)) : rank;
      const auto scale = hn::LoadU(tag, job.scales + i);
      hn::StoreU(hn::Mul(rank, scale), tag, job.shares + i);
      if (job.ranks != nullptr) hn::StoreU(rank, tag, job.ranks + i);
      if (job.changes != nullptr) store_floats(change, tag, job.changes + i);
      dead_end_rank = hn::Add(dead_end_rank, hn::IfThenElseZero(hn::Eq(scale, zero), rank));
      l1 = hn::Add(l1, hn::Abs(change));
      if (job.l1_only) continue;
      squares = hn::Add(squares, hn::Mul(change, change));
      largest = hn::Max(largest, hn::Abs(change));
    }
    totals.l1 += lane_sum(tag, l1);
    totals.dead_end_rank += lane_sum(tag, dead_end_rank);
    if (job.l1_only) return;
    totals +=
        {.squares = lane_sum(tag, squares), .largest = hn::GetLane(hn::MaxOfLanes(tag, largest))};
  }

  template <class V, class D>
  static HWY_INLINE void store_floats(V values, D tag, float* out) {
    if constexpr (std::is_same_v<Real, float>) {
      hn::StoreU(values, tag, out);
    } else {
      const hn::Rebind<float, D> narrow;
      hn::StoreU(hn::DemoteTo(narrow, values), narrow, out);
    }
  }
};

template <class Real>
Totals finish_any(const Finish<Real>& job) {
  Totals totals = job.so_far;
  for_each_run<Real>(job.count, FinishRun<Real>{job, totals});
  return totals;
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

struct DotProducts {
  std::span<const float* const> vectors;
  double* products;

  template <class D>
  HWY_INLINE void operator()(D tag, std::size_t begin, std::size_t end) const {
    const std::size_t last = vectors.size() - 1;
    for (std::size_t a = 0; a <= last; ++a) {
      // Three at once hide the latency of the additions.
      for (std::size_t b = a; b <= last; b += 3) {
        const std::array with{vectors[b], vectors[std::min(b + 1, last)],
                              vectors[std::min(b + 2, last)]};
        auto first = hn::Zero(tag);
        auto second = first;
        auto third = first;
        for (std::size_t i = begin; i < end; i += hn::Lanes(tag)) {
          const auto value = hn::LoadU(tag, vectors[a] + i);
          first = hn::MulAdd(value, hn::LoadU(tag, with[0] + i), first);
          second = hn::MulAdd(value, hn::LoadU(tag, with[1] + i), second);
          third = hn::MulAdd(value, hn::LoadU(tag, with[2] + i), third);
        }
        double* row = products + a * vectors.size();
        row[b] += lane_sum(tag, first);
        if (b + 1 <= last) row[b + 1] += lane_sum(tag, second);
        if (b + 2 <= last) row[b + 2] += lane_sum(tag, third);
      }
    }
  }
};

void dot_products(std::span<const float* const> vectors, std::size_t count, double* products) {
  for_each_run<float>(count, DotProducts{vectors, products});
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
          find,
          dot_products,
          combination};
}

}  // namespace pagerank::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pagerank::detail {

// Highway's own dispatch lives in a shared library that spends 6 ms on timing its clock whenever
// it is loaded: longer than ranking a small graph takes.
std::vector<VectorKernels> runnable_vector_kernels() {
  std::vector<VectorKernels> runnable;
#if (HWY_TARGETS & HWY_AVX2) && HWY_STATIC_TARGET != HWY_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      __builtin_cpu_supports("bmi2")) {
    runnable.push_back(N_AVX2::kernels());
  }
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
