#include "solver/src/kernels/vector_kernels.hpp"

#include <array>
#include <type_traits>

#include "solver/src/kernels/vector_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/src/kernels/vector_kernels.cpp"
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

/// A register adds up this many values before a double takes over.
constexpr std::size_t kValuesASum = 64;

/// A VectorRun covers the values `begin`, `begin` + step() and so on, a register's worth at each.
/// For one vector, a register holds consecutive nodes. Side by side, it holds some of the vectors
/// of one node.
template <class D, std::size_t kWidth>
struct VectorRun {
  using T = hn::TFromD<D>;
  static constexpr std::size_t kVectors = kWidth == 1 ? 1 : hn::MaxLanes(D());

  static HWY_INLINE std::size_t step() { return kWidth == 1 ? hn::Lanes(D()) : kWidth; }
  HWY_INLINE hn::Vec<D> by_node(const T* values, std::size_t i) const {
    return kWidth == 1 ? hn::LoadU(D(), values + i) : hn::Set(D(), values[i / kWidth]);
  }
  HWY_INLINE hn::Vec<D> by_vector(const T* values) const {
    return kWidth == 1 ? hn::Set(D(), *values) : hn::LoadU(D(), values + first_vector);
  }
  /// Tells what a register of sums holds for each of its vectors.
  static HWY_INLINE std::array<T, kVectors> sums_in(hn::Vec<D> sums) {
    std::array<T, kVectors> each{};
    if constexpr (kWidth == 1) each[0] = hn::GetLane(hn::SumOfLanes(D(), sums));
    if constexpr (kWidth != 1) hn::StoreU(sums, D(), each.data());
    return each;
  }
  HWY_INLINE void add_to(Totals* totals, double Totals::*field, hn::Vec<D> sums) const {
    std::size_t vector = first_vector;
    for (const T sum : sums_in(sums)) totals[vector++].*field += sum;
  }

  std::size_t begin;
  std::size_t end;
  std::size_t first_vector = 0;
};

/// Calls `work(run)` until each value has been in one run.
template <class T, class Work>
HWY_INLINE void for_each_run(const Nodes& nodes, const Work& work) {
  const std::size_t lanes = hn::Lanes(Wide<T>());
  const std::size_t whole = nodes.count * nodes.width / lanes * lanes;
  const std::size_t at_once = kValuesASum * (nodes.width == 1 ? lanes : nodes.width);
  for (std::size_t begin = 0; begin < whole; begin += at_once) {
    const std::size_t end = std::min(whole, begin + at_once);
    if (nodes.width == 1) work(VectorRun<Wide<T>, 1>{begin, end});
    for (std::size_t first = 0; nodes.width != 1 && first < nodes.width; first += lanes) {
      if (nodes.width == kSideBySide)
        work(VectorRun<Wide<T>, kSideBySide>{begin + first, end, first});
      if (nodes.width != kSideBySide)
        work(VectorRun<Wide<T>, kFewSideBySide>{begin + first, end, first});
    }
  }
  if (nodes.width == 1) work(VectorRun<Single<T>, 1>{whole, nodes.count});
}

/// Norms adds up the norms of one run's values.
template <class D>
struct Norms {
  HWY_INLINE explicit Norms(const Nodes& nodes)
      : l1(hn::Zero(D())), squares(l1), largest(l1), l1_only(nodes.norm == Norm::l1) {}

  HWY_INLINE void add(hn::Vec<D> value) {
    l1 = hn::Add(l1, hn::Abs(value));
    if (l1_only) return;
    squares = hn::Add(squares, hn::Mul(value, value));
    largest = hn::Max(largest, hn::Abs(value));
  }

  template <std::size_t kWidth>
  HWY_INLINE void add_to(Totals* totals, const VectorRun<D, kWidth>& run) const {
    run.add_to(totals, &Totals::l1, l1);
    if (l1_only) return;
    run.add_to(totals, &Totals::squares, squares);
    *totals += {.largest = hn::GetLane(hn::MaxOfLanes(D(), largest))};
  }

  hn::Vec<D> l1;
  hn::Vec<D> squares;
  hn::Vec<D> largest;
  bool l1_only;
};

template <class Real>
struct FinishRun {
  const Finish<Real>& shared_job;

  template <class D, std::size_t kWidth>
  HWY_INLINE void operator()(const VectorRun<D, kWidth> run) const {
    const D tag;
    const Finish<Real> job = shared_job;
    const auto zero = hn::Zero(tag);
    const auto given = run.by_vector(job.teleports != nullptr ? job.teleports : job.factors);
    Norms<D> norms(job.nodes);
    auto on_dead_ends = zero;
    for (std::size_t i = run.begin; i < run.end; i += run.step()) {
      const auto sum = hn::LoadU(tag, job.sums + i);
      const auto rank =
          job.teleports != nullptr ? hn::Add(sum, given) : hn::Mul(hn::Max(sum, zero), given);
      norms.add(job.old != nullptr ? hn::Sub(rank, hn::LoadU(tag, job.old + i)) : rank);
      const auto scale = run.by_node(job.scales, i);
      hn::StoreU(hn::Mul(rank, scale), tag, job.shares + i);
      if (job.ranks != nullptr) hn::StoreU(rank, tag, job.ranks + i);
      on_dead_ends = hn::Add(on_dead_ends, hn::IfThenElseZero(hn::Eq(scale, zero), rank));
    }
    norms.add_to(job.nodes.totals, run);
    run.add_to(job.nodes.totals, &Totals::on_dead_ends, on_dead_ends);
  }
};

template <class Real>
struct PushRun {
  const Push<Real>& shared_job;

  template <class D, std::size_t kWidth>
  HWY_INLINE void operator()(const VectorRun<D, kWidth> run) const {
    const D tag;
    const Push<Real> job = shared_job;
    const auto zero = hn::Zero(tag);
    const auto teleport = hn::Set(tag, job.teleport);
    Norms<D> norms(job.nodes);
    auto live_gain = zero;
    auto dead_end_gain = zero;
    auto rank_sum = zero;
    for (std::size_t i = run.begin; i < run.end; i += run.step()) {
      const auto sum = load_floats(tag, job.sums + i);
      auto gain = hn::Add(sum, teleport);
      if (job.listed != nullptr) gain = hn::Add(gain, hn::LoadU(tag, job.listed + i));
      const auto rank = hn::Add(hn::LoadU(tag, job.ranks + i), gain);
      const auto scale = hn::LoadU(tag, job.scales + i);
      const auto sent = hn::LoadU(tag, job.sent + i);
      const auto share = store_narrow(hn::Sub(hn::Mul(rank, scale), sent), tag, job.shares + i);
      hn::StoreU(rank, tag, job.ranks + i);
      hn::StoreU(hn::Add(sent, share), tag, job.sent + i);
      const auto dead = hn::Eq(scale, zero);
      norms.add(gain);
      live_gain = hn::Add(live_gain, hn::IfThenZeroElse(dead, gain));
      dead_end_gain = hn::Add(dead_end_gain, hn::IfThenElseZero(dead, sum));
      rank_sum = hn::Add(rank_sum, hn::Max(rank, zero));
    }
    norms.add_to(job.nodes.totals, run);
    run.add_to(job.nodes.totals, &Totals::sum, live_gain);
    run.add_to(job.nodes.totals, &Totals::on_dead_ends, dead_end_gain);
    run.add_to(job.nodes.totals, &Totals::rank_sum, rank_sum);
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

struct MeasureRun {
  const Measure& shared_job;

  template <class D, std::size_t kWidth>
  HWY_INLINE void operator()(const VectorRun<D, kWidth> run) const {
    const Measure job = shared_job;
    Norms<D> norms(job.nodes);
    auto sum = hn::Zero(D());
    auto on_dead_ends = sum;
    for (std::size_t i = run.begin; i < run.end; i += run.step()) {
      const auto share = hn::LoadU(D(), job.shares + i);
      const auto change = hn::Mul(share, run.by_node(job.inverse_scales, i));
      norms.add(change);
      sum = hn::Add(sum,
                    job.series != nullptr ? hn::Mul(change, run.by_node(job.series, i)) : change);
      if (job.into_dead_ends != nullptr)
        on_dead_ends = hn::Add(on_dead_ends, hn::Mul(share, run.by_node(job.into_dead_ends, i)));
    }
    norms.add_to(job.nodes.totals, run);
    run.add_to(job.nodes.totals, &Totals::sum, sum);
    run.add_to(job.nodes.totals, &Totals::on_dead_ends, on_dead_ends);
  }
};

struct Product {
  const float* values;
  const float* factors;
  float* out;

  template <class D, std::size_t kWidth>
  HWY_INLINE void operator()(const VectorRun<D, kWidth> run) const {
    const Product job = *this;
    for (std::size_t i = run.begin; i < run.end; i += run.step())
      hn::StoreU(hn::Mul(hn::LoadU(D(), job.values + i), run.by_node(job.factors, i)), D(),
                 job.out + i);
  }
};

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

/// Adds up one 3 by 3 block of the matrix of dot products between changes. The block starts at the
/// row `top` and the column `left`. With kDiagonal, only its upper triangle is computed.
template <bool kDiagonal>
struct DotProducts {
  VectorKernels::Changes changes;
  std::size_t top;
  std::size_t left;
  const float* factors;
  double* products;

  template <class D, std::size_t kWidth>
  HWY_INLINE void operator()(const VectorRun<D, kWidth> run) const {
    const std::size_t size = changes.size();
    std::array<const float*, 6> six{};
    for (std::size_t i = 0; i < six.size(); ++i)
      six[i] = changes[std::min((i < 3 ? top : left) + i % 3, size - 1)];
    hn::Vec<D> sums[9];  // NOLINT: std::array would drop the vectors' attributes.
    for (auto& sum : sums) sum = hn::Zero(D());
    for (std::size_t i = run.begin; i < run.end; i += run.step()) {
      const auto factor = factors != nullptr ? run.by_node(factors, i) : hn::Set(D(), 1);
#pragma GCC unroll 9
      for (std::size_t pair = 0; pair < 9; ++pair) {
        if (kDiagonal && pair / 3 > pair % 3) continue;
        const auto one = hn::LoadU(D(), six[pair / 3] + i);
        const auto other = hn::LoadU(D(), six[(kDiagonal ? 0 : 3) + pair % 3] + i);
        sums[pair] = hn::MulAdd(hn::Mul(one, factor), hn::Mul(other, factor), sums[pair]);
      }
    }
#pragma GCC unroll 9
    for (std::size_t pair = 0; pair < 9; ++pair) {
      const std::size_t row = top + pair / 3;
      const std::size_t column = left + pair % 3;
      if (row > column || column >= size) continue;
      double* product = products + (row * size + column) * kWidth + run.first_vector;
      for (const float sum : run.sums_in(sums[pair])) *product++ += sum;
    }
  }
};

void dot_products(const Nodes& nodes, VectorKernels::Changes changes, const float* factors,
                  double* products) {
  for (std::size_t top = 0; top < changes.size(); top += 3) {
    // These products come first, as they read the most changes at once from memory.
    for (std::size_t left = top + 3; left < changes.size(); left += 3)
      for_each_run<float>(nodes, DotProducts<false>{changes, top, left, factors, products});
    for_each_run<float>(nodes, DotProducts<true>{changes, top, top, factors, products});
  }
}

struct Combination {
  VectorKernels::Changes changes;
  const float* factors;
  float* out;

  template <class D, std::size_t kWidth>
  HWY_INLINE void operator()(const VectorRun<D, kWidth> run) const {
    constexpr std::size_t kAtOnce = 8;
    std::size_t i = run.begin;
    for (; i + (kAtOnce - 1) * run.step() < run.end; i += kAtOnce * run.step())
      combine<kAtOnce>(run, i);
    for (; i < run.end; i += run.step()) combine<1>(run, i);
  }

  template <std::size_t kSteps, class D, std::size_t kWidth>
  HWY_INLINE void combine(const VectorRun<D, kWidth> run, std::size_t first) const {
    hn::Vec<D> sums[kSteps];  // NOLINT: std::array would drop the vectors' attributes.
    for (auto& sum : sums) sum = hn::Zero(D());
    for (std::size_t k = 0; k < changes.size(); ++k) {
      const auto factor = run.by_vector(factors + k * kWidth);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kSteps; ++i)
        sums[i] = hn::MulAdd(factor, hn::LoadU(D(), changes[k] + first + i * run.step()), sums[i]);
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kSteps; ++i) hn::StoreU(sums[i], D(), out + first + i * run.step());
  }
};

/// Runs a loop over values of type T, whose job names its nodes.
template <class T, class Loop, class Job>
void run_job(const Job& job) {
  for_each_run<T>(job.nodes, Loop{job});
}

/// Runs a loop that writes `out` from some values and their factors.
template <class Loop, class Values>
void run_with_factors(const Nodes& nodes, Values values, const float* factors, float* out) {
  for_each_run<float>(nodes, Loop{values, factors, out});
}

VectorKernels kernels() {
  return {.target = hwy::TargetName(HWY_TARGET),
          .finish_doubles = run_job<double, FinishRun<double>>,
          .finish_floats = run_job<float, FinishRun<float>>,
          .push_doubles = run_job<double, PushRun<double>>,
          .push_floats = run_job<float, PushRun<float>>,
          .measure = run_job<float, MeasureRun>,
          .multiply = run_with_factors<Product>,
          .add_dot_products = dot_products,
          .combine = run_with_factors<Combination>,
          .find_offset = find};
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
