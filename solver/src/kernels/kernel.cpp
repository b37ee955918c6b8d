#include "solver/src/kernels/kernel.hpp"

#include "base/src/table.hpp"

namespace pagerank::detail {

// The first that suits is chosen, and the last suits any batch.
PAGERANK_TABLE(SweepKernel, kKernels,
               kPlainKernel,   //
               kCsrKernel,     //
               kPullKernel,    //
               kFilterKernel,  //
               kBinnedKernel,  //
               kDirectKernel);

template <class Share>
void run_kernel(Pass<Share>& pass, const Delivery& delivery) {
  const Situation situation{pass.matrix, delivery, sizeof(Share), pass.memory.most_bytes};
  std::size_t chosen = 0;
  while (!kKernels.at(chosen)->suits(situation)) ++chosen;
  pass.work.kernels |= 1U << chosen;
  std::get<Sweep<Share>>(kKernels[chosen]->sweeps)(pass, delivery);
}

template void run_kernel(Pass<double>&, const Delivery&);
template void run_kernel(Pass<float>&, const Delivery&);
template void run_kernel(Pass<Narrow>&, const Delivery&);

std::string kernel_names(const SweepWork& work) {
  if (work.kernels == SweepWork::kSideBySide) return "side-by-side";
  std::string names;
  for (std::size_t index = 0; index < kKernels.size(); ++index) {
    if ((work.kernels >> index & 1) == 0) continue;
    names.append(names.empty() ? "" : "+").append(kKernels[index]->name);
  }
  return names;
}

}  // namespace pagerank::detail
