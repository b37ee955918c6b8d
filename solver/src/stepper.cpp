#include "solver/src/stepper.hpp"

#include "base/src/parallel.hpp"
#include "graph/src/matrix/footprint.hpp"

namespace pagerank::detail {

Totals for_each_node_part(const Matrix& matrix, const std::function<Totals(Range, int)>& work) {
  const Range nodes = matrix.own_nodes();
  std::vector<Totals> parts(ceil_div(nodes.size(), kNodePart));
  parallel_for(parts.size(), matrix.plan.options.threads, [&](std::size_t part, int worker) {
    const std::uint64_t first = nodes.begin + part * kNodePart;
    parts[part] = work(nodes.overlap({first, first + kNodePart}), worker);
  });
  Totals totals;
  for (const Totals& part : parts) totals += part;
  return totals;
}

std::span<const NodeValues::value_type> values_in(const NodeValues& values, Range nodes) {
  const auto before = [](const auto& entry, std::uint64_t node) { return entry.first < node; };
  return {std::lower_bound(values.begin(), values.end(), nodes.begin, before),
          std::lower_bound(values.begin(), values.end(), nodes.end, before)};
}

template <class Real>
Stepper<Real>::Stepper(Sweeper& sweeper, const SolveOptions& options)
    : sweeper_(sweeper),
      matrix_(sweeper.matrix()),
      options_(options),
      windows_(matrix_),
      scratch_(matrix_.plan.options.threads),
      scales_(sweeper.make_vector<Real>()),
      shares_(sweeper.make_vector<Real>()),
      next_shares_(sweeper.make_vector<Real>()) {
  compute_scales();
}

template <class Real>
void Stepper<Real>::compute_scales() {
  const auto from = [&]<class T>(const Column<T>& divisors) {
    for_each_node_part(matrix_, [&](Range nodes, int worker) {
      Buffer<T> scratch;
      const T* values = divisors.read(nodes, scratch).data();
      const std::span<Real> scales = scales_.stage(nodes, scratch_[worker].scales);
      const auto beta = static_cast<Real>(options_.beta);
      for (std::size_t i = 0; i < scales.size(); ++i) {
        // Without a branch, so that it vectorises: a dead end gives 0 / 1.
        const auto divisor = static_cast<Real>(values[i]);
        const Real dead = values[i] == 0 ? 1 : 0;
        scales[i] = beta * (1 - dead) / (divisor + dead);
      }
      scales_.write(nodes.begin, scales);
      return Totals{};
    });
  };
  if (matrix_.out_links.weighted) {
    from(matrix_.out_links.weights);
  } else {
    from(matrix_.out_links.degrees);
  }
}

template <class Real>
double Stepper<Real>::load(const Column<Real>& vector) {
  const Totals own = for_each_node_part(matrix_, [&](Range nodes, int worker) {
    Scratch& scratch = scratch_[worker];
    const std::span<Real> shares = shares_.stage(nodes, scratch.shares);
    const Totals totals =
        vector_kernels().finish(Finish<Real>{.count = nodes.size(),
                                             .sums = vector.read(nodes, scratch.ranks).data(),
                                             .scales = scales_.read(nodes, scratch.scales).data(),
                                             .shares = shares.data()});
    shares_.write(nodes.begin, shares);
    return totals;
  });
  const Totals all = matrix_.team->sum(own);
  dead_end_rank = static_cast<double>(all.dead_end_rank);
  return all.norm(Norm::l1);
}

template <class Real>
Totals Stepper<Real>::step(const Column<Real>* old, const Column<Real>& out,
                           const Column<float>* changes, double restart) {
  const double from_dead_ends = options_.beta * dead_end_rank;
  const double teleport = (options_.dangling.empty() ? from_dead_ends : 0) + restart;
  const double uniform_teleport =
      options_.personalization.empty() ? teleport / static_cast<double>(matrix_.nodes()) : 0;
  const auto finish = [&](Range nodes, Real* sums, int worker) {
    for (const auto& [node, part] : values_in(options_.personalization, nodes)) {
      sums[node - nodes.begin] += static_cast<Real>(teleport * part);
    }
    for (const auto& [node, part] : values_in(options_.dangling, nodes)) {
      sums[node - nodes.begin] += static_cast<Real>(from_dead_ends * part);
    }
    Scratch& scratch = scratch_[worker];
    Totals totals;
    for_each_part(nodes, kFinishedAtOnce, [&](Range part) {
      const std::span<Real> shares(sums + (part.begin - nodes.begin), part.size());
      const std::span<Real> ranks =
          old != nullptr ? old->read(part, scratch.ranks) : out.stage(part, scratch.ranks);
      totals = vector_kernels().finish(
          Finish<Real>{.count = part.size(),
                       .sums = shares.data(),
                       .teleport = static_cast<Real>(uniform_teleport),
                       .scales = scales_.read(part, scratch.scales).data(),
                       .shares = shares.data(),
                       .old = old != nullptr ? ranks.data() : nullptr,
                       .ranks = ranks.data(),
                       .changes = changes != nullptr ? changes->at(part.begin) : nullptr,
                       .l1_only = options_.norm == Norm::l1,
                       .so_far = totals});
      out.write(part.begin, ranks);
    });
    next_shares_.write(nodes.begin, {sums, nodes.size()});
    return totals;
  };
  sweeper_.evict_if_cold(out.file());
  sweeper_.evict_if_cold(scales_.file());
  const Totals totals = sweeper_.sweep<Real>(shares_, windows_, next_shares_, finish);
  std::swap(shares_, next_shares_);
  dead_end_rank = static_cast<double>(totals.dead_end_rank);
  const std::uint64_t vector_bytes = matrix_.own_nodes().size() * sizeof(Real);
  sweeper_.work().rank_bytes_read += (old != nullptr ? 2 : 1) * vector_bytes;
  sweeper_.work().rank_bytes_written += 2 * vector_bytes;
  return totals;
}

template class Stepper<double>;
template class Stepper<float>;

}  // namespace pagerank::detail
