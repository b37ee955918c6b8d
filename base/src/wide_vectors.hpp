// with_wide_vectors() has the compiler turn plain loops over integers into the widest vector code
// that the processor can run. Unlike sums of floats, they give the same result at any width.
#pragma once

namespace pagerank::detail {

#if defined(__x86_64__) && !defined(__AVX2__)

/// Flattening draws all that `loops` calls into this function, and so into its instruction set.
template <class Loops>
[[gnu::target("avx2,bmi2"), gnu::flatten]] auto with_avx2(Loops loops) {
  return loops();
}

template <class Loops>
auto with_wide_vectors(Loops loops) {
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
  return has_avx2 ? with_avx2(loops) : loops();
}

#else

template <class Loops>
auto with_wide_vectors(Loops loops) {
  return loops();
}

#endif

}  // namespace pagerank::detail
