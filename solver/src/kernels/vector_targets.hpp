// This header chooses the instruction sets for which Highway compiles our loops. It goes before
// Highway's headers.
#pragma once

// Only AVX2 and what the build assumes are compiled. These loops wait for memory, so they gain
// nothing from AVX-512, and on Intel's servers one such instruction lowers the clock for the loops
// around it.
#if !defined(__x86_64__) || defined(__AVX512F__)
#define HWY_COMPILE_ONLY_STATIC
#elif defined(__SSSE3__)
#define HWY_DISABLED_TARGETS (HWY_AVX2 - 1)
#else
#define HWY_DISABLED_TARGETS ((HWY_AVX2 - 1) | HWY_SSE4 | HWY_SSSE3)
#endif

// Highway's own dispatch lives in a shared library that spends 6 ms on timing its clock whenever
// it is loaded: longer than ranking a small graph takes.
#define PAGERANK_HAS_AVX2_COPY ((HWY_TARGETS & HWY_AVX2) && HWY_STATIC_TARGET != HWY_AVX2)
#define PAGERANK_RUNS_AVX2                                            \
  (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && \
   __builtin_cpu_supports("bmi2"))
