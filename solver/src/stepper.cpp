#include "solver/src/stepper.hpp"

#include "graph/src/matrix/planning/footprint.hpp"

namespace pagerank::detail {
namespace {

/// Returns the ranks to start from. An empty list means equal ranks, with which the textbook's
/// fixed number of iterations starts. A node that no seed reaches ends with exactly 0 only if it
/// never had any rank.
const NodeValues& first_ranks_of(const SolveOptions& options) {
  return options.iterations == 0 && options.start.empty() ? options.personalization : options.start;
}

}  // namespace

template <class Real>
Column<Real> make_scales(Sweeper& sweeper, double beta) {
  const OutLinks& out_links = sweeper.matrix().out_links;
  Column<Real> all = sweeper.make_vector<Real>(1);
  const auto from = [&]<class T>(const Column<T>& divisors) {
    sweeper.over_own_nodes([&, factor = static_cast<Real>(beta)](Range nodes, Totals*, int) {
      Buffer<T> divisor_scratch;
      Buffer<Real> scratch;
      const T* values = divisors.read(nodes, divisor_scratch).data();
      const std::span<Real> scales = all.stage(nodes, scratch);
      for (std::size_t i = 0; i < scales.size(); ++i) {
        // This has no branch, so that it vectorises: a dead end gives 0 / 1.
        const auto divisor = static_cast<Real>(values[i]);
        const Real dead = values[i] == 0 ? 1 : 0;
        scales[i] = factor * (1 - dead) / (divisor + dead);
      }
      all.write(nodes.begin, scales);
    });
  };
  out_links.weighted ? from(out_links.weights) : from(out_links.degrees);
  return all;
}

template <class Real>
Stepper<Real>::Stepper(Sweeper& sweeper, Solutions solutions)
    : dead_end_ranks(sweeper.width()),
      dead_end_changes(sweeper.width()),
      sweeper_(sweeper),
      matrix_(sweeper.matrix()),
      solutions_(solutions),
      options_(solutions.front()->options),
      teleport_(solutions, width()),
      windows_(matrix_),
      scratch_(matrix_.plan.options.threads),
      scales_(make_scales<Real>(sweeper, options_.beta)),
      ranks_(sweeper.make_vector<Real>(width())),
      shares_(sweeper.make_vector<Real>(width())),
      other_shares_(sweeper.make_vector<Real>(width())) {}

template <class Real>
void Stepper<Real>::start(std::optional<std::size_t> only) {
  const Range vectors = only ? Range{*only, *only + 1} : Range{0, solutions_.size()};
  const auto equal_rank = static_cast<Real>(1 / static_cast<double>(matrix_.nodes()));
  sweeper_.over_own_nodes([&, stride = width()](Range nodes, Totals*, int worker) {
    const std::span<Real> ranks = ranks_.stage(nodes.scaled(stride), scratch_[worker].ranks);
    if (!only) std::ranges::fill(ranks, 0);
    for (std::size_t vector = vectors.begin; vector < vectors.end; ++vector) {
      const NodeValues& values = first_ranks_of(solutions_[vector]->options);
      for (std::size_t i = vector; (only || values.empty()) && i < ranks.size(); i += stride)
        ranks[i] = values.empty() ? equal_rank : 0;
      for (const auto& [node, value] : values_in(values, nodes))
        ranks[(node - nodes.begin) * stride + vector] = static_cast<Real>(value);
    }
    ranks_.write(nodes.begin * stride, ranks);
  });
}

template <class Real>
Each<double> Stepper<Real>::load(const Each<double>* sums) {
  std::array<Real, kSideBySide> factors{};
  for (std::size_t vector = 0; vector < solutions_.size(); ++vector)
    factors[vector] = static_cast<Real>(sums != nullptr ? 1 / (*sums)[vector] : 1);
  const Each<Totals> own = sweeper_.over_own_nodes([&](Range nodes, Totals* totals, int worker) {
    Scratch& scratch = scratch_[worker];
    const Range values = nodes.scaled(width());
    const std::span<Real> ranks = ranks_.read(values, scratch.ranks);
    const std::span<Real> shares = shares_.stage(values, scratch.shares);
    vector_kernels().finish(Finish<Real>{.nodes = {nodes.size(), width(), totals},
                                         .sums = ranks.data(),
                                         .factors = factors.data(),
                                         .scales = scales_.read(nodes, scratch.scales).data(),
                                         .shares = shares.data(),
                                         .ranks = sums != nullptr ? ranks.data() : nullptr});
    if (sums != nullptr) ranks_.write(values.begin, ranks);
    shares_.write(values.begin, shares);
  });
  Each<double> new_sums;
  for (const Totals& totals : in_whole_team(*matrix_.team, own)) {
    dead_end_ranks[new_sums.size()] = totals.on_dead_ends;
    new_sums.push_back(totals.l1);
  }
  return new_sums;
}

template <class Real>
Each<Totals> Stepper<Real>::step() {
  teleport_.carry([this](std::size_t vector) {
    return Teleport::Amounts{1 - options_.beta, options_.beta * dead_end_ranks[vector]};
  });
  const auto to_each = teleport_.to_each<Real>();
  const auto finish = [&](Range nodes, Real* sums, Totals* totals, int worker) {
    teleport_.add_listed(nodes, sums);
    Scratch& scratch = scratch_[worker];
    for_each_part(nodes, kFinishedAtOnce, [&](Range part) {
      Real* const shares = sums + (part.begin - nodes.begin) * width();
      const std::span<Real> ranks = ranks_.read(part.scaled(width()), scratch.ranks);
      vector_kernels().finish(Finish<Real>{.nodes = {part.size(), width(), totals, options_.norm},
                                           .sums = shares,
                                           .teleports = to_each.data(),
                                           .scales = scales_.read(part, scratch.scales).data(),
                                           .shares = shares,
                                           .old = ranks.data(),
                                           .ranks = ranks.data()});
      ranks_.write(part.begin * width(), ranks);
    });
    other_shares_.write(nodes.begin * width(), {sums, nodes.size() * width()});
  };
  sweeper_.evict_if_cold(ranks_.file());
  sweeper_.evict_if_cold(scales_.file());
  Each<Totals> totals = sweeper_.sweep<Real>(shares_, windows_, other_shares_, finish);
  std::swap(shares_, other_shares_);
  for (std::size_t vector = 0; vector < width(); ++vector) {
    dead_end_changes[vector] = totals[vector].on_dead_ends - dead_end_ranks[vector];
    dead_end_ranks[vector] = totals[vector].on_dead_ends;
  }
  const std::uint64_t vector_bytes = matrix_.own_nodes().size() * sizeof(Real);
  sweeper_.work().rank_bytes_read += 2 * vector_bytes;
  sweeper_.work().rank_bytes_written += 2 * vector_bytes;
  return totals;
}

template <class Real>
void Stepper<Real>::hand_over(std::span<const std::size_t> vectors) const {
  constexpr std::uint64_t kCachedNodes = 128;
  std::array<Real*, kSideBySide> copies{};
  for (const std::size_t vector : vectors)
    copies[vector] =
        solutions_[vector]->ranks.template emplace<Column<Real>>(matrix_.own_nodes()).at(0);
  sweeper_.over_own_nodes([&, ranks = ranks_.at(0), stride = width()](Range nodes, Totals*, int) {
    for_each_part(nodes, kCachedNodes, [&](Range part) {
      for (const std::size_t vector : vectors) {
        for (auto node = part.begin; node < part.end; ++node)
          copies[vector][node] = ranks[node * stride + vector];
      }
    });
  });
}

template Column<float> make_scales(Sweeper&, double);
template class Stepper<double>;
template class Stepper<float>;

}  // namespace pagerank::detail
