#include "solver/src/kernels/kernel.hpp"

#include "base/src/table.hpp"

namespace pagerank::detail {

// The kernels are in the order of KernelName.
PAGERANK_TABLE(SweepKernel, kKernels,
               kPlainKernel,   //
               kCsrKernel,     //
               kPullKernel,    //
               kFilterKernel,  //
               kBinnedKernel,  //
               kDirectKernel,  //
               kSideBySideKernel);

template <class Share>
void run_kernel(Pass<Share>& pass, const Delivery& delivery) {
  KernelName name = pass.kernel.name;
  if (name == KernelName::binned && !bins_hold(delivery, pass.kernel.most_bytes / sizeof(Share)))
    name = KernelName::direct;
  pass.work.kernels |= bit_of(name);
  std::get<Sweep<Share>>(kKernels[static_cast<std::size_t>(name)]->sweeps)(pass, delivery);
}

template void run_kernel(Pass<double>&, const Delivery&);
template void run_kernel(Pass<float>&, const Delivery&);
template void run_kernel(Pass<Narrow>&, const Delivery&);

const char* kernel_name(std::size_t index) { return kKernels.at(index)->name; }

}  // namespace pagerank::detail
