#include "solver/src/kernels/kernel.hpp"

#include <array>

namespace pagerank::detail {

// clang-format off
extern const SweepKernel kPlainKernel, kCsrKernel, kPullKernel, kFilterKernel, kBinnedKernel,
    kDirectKernel;
// clang-format on

namespace {

/// The first that suits is chosen. The last suits any batch.
constexpr std::array kKernels{&kPlainKernel,  &kCsrKernel,    &kPullKernel,
                              &kFilterKernel, &kBinnedKernel, &kDirectKernel};

}  // namespace

template <class Real>
void run_kernel(Pass<Real>& pass, Delivery delivery) {
  const Situation situation{pass.matrix, delivery.batch, sizeof(Real), pass.memory.most_bytes};
  std::size_t chosen = 0;
  while (!kKernels.at(chosen)->suits(situation)) ++chosen;
  pass.work.kernels |= 1U << chosen;
  if constexpr (std::is_same_v<Real, double>) {
    kKernels[chosen]->sweep_doubles(pass, delivery);
  } else {
    kKernels[chosen]->sweep_floats(pass, delivery);
  }
}

template void run_kernel(Pass<double>&, Delivery);
template void run_kernel(Pass<float>&, Delivery);

std::string kernel_names(const Work& work) {
  std::string names;
  for (std::size_t index = 0; index < kKernels.size(); ++index) {
    if ((work.kernels >> index & 1) == 0) continue;
    names.append(names.empty() ? "" : "+").append(kKernels[index]->name);
  }
  return names;
}

int sweeping_threads(const Plan& plan) {
  if (plan.packing != Packing::triplets) return plan.options.threads;
  if (plan.storage != Storage::memory || plan.ranks != Storage::memory) return 1;
  return static_cast<int>(std::min<std::uint64_t>(plan.options.threads, plan.blocks.count()));
}

}  // namespace pagerank::detail
