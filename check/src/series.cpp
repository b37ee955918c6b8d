#include "check/src/series.hpp"

#include <cmath>
#include <numeric>

#include "graph/src/matrix/matrix.hpp"
#include "solver/src/walk.hpp"

namespace pagerank::detail {
namespace {

/// A walk whose step changes less than this has come to rest, and its last step stands for all
/// later ones.
constexpr double kChangeAtRest = 1e-14;

Series extended(Series series, std::uint64_t steps) {
  series.resize(steps + 1, double{series.back()});
  return series;
}

/// Returns the sum over i of returns(step - i) * values(i).
double convolved(const Series& returns, const Series& values, std::size_t step) {
  const auto terms = static_cast<std::ptrdiff_t>(std::min(returns.size(), step + 1));
  const auto latest =
      std::make_reverse_iterator(values.begin() + static_cast<std::ptrdiff_t>(step + 1));
  return std::transform_reduce(returns.begin(), returns.begin() + terms, latest, 0.0);
}

/// Calls `visit(node, whether it is a dead end)`. Out-links that all weigh 0 lead nowhere.
template <class Visit>
void visit_dead_ends(const Graph& graph, Range nodes, Visit visit) {
  const OutLinks& out_links = GraphAccess::matrix(graph)->out_links;
  const auto visit_part = [&](std::uint64_t first, auto divisors) {
    for (std::size_t i = 0; i < divisors.size(); ++i) visit(first + i, divisors[i] == 0);
  };
  out_links.weighted ? out_links.weights.scan(nodes, visit_part)
                     : out_links.degrees.scan(nodes, visit_part);
}

}  // namespace

Trace trace_walk(const Graph& graph, std::span<const Probe> probes, std::uint64_t steps,
                 const Tick& tick) {
  Trace trace;
  for (const Probe& probe : probes) {
    visit_dead_ends(graph, {probe.node, probe.node + std::uint64_t{1}},
                    [&](auto, bool is_dead_end) {
                      trace.nodes.push_back({probe, is_dead_end});
                    });
  }
  walk_links(graph, [&](const WalkStep& step) {
    tick(trace.on_dead_ends.size(), steps);
    trace.on_dead_ends.push_back(step.on_dead_ends);
    for (Trace::AtNode& node : trace.nodes)
      node.walkers.push_back(step.walkers.get(node.probe.node));
    return trace.on_dead_ends.size() <= steps && step.change >= kChangeAtRest;
  });
  return trace;
}

Convention::Convention(Faults faults, std::uint64_t its_nodes, const Graph& graph,
                       const Series& on_dead_ends, std::uint64_t steps)
    : counted_nodes(its_nodes), graph_(&graph), returns_{{{1.0}, {1.0}}} {
  const auto nodes = static_cast<double>(graph.nodes());
  const double real_part = nodes / static_cast<double>(counted_nodes);
  scale_ = has(faults, Fault::scaled_to_n) ? nodes : real_part;
  if (has(faults, Fault::dead_ends_loop)) {
    returns_[1].resize(steps + 1, 1);
  } else if (!has(faults, Fault::dead_ends_leak)) {
    Series stranded = extended(on_dead_ends, steps);
    for (double& part : stranded) part *= real_part;
    stranded[0] += 1 - real_part;  // An unused id is a dead end that no link leads to.
    for (std::size_t step = 0; step < steps; ++step)
      returns_[0].push_back(convolved(returns_[0], stranded, step));
    returns_[1] = returns_[0];
  }
}

Series Convention::walk_at(const Trace::AtNode& node, std::uint64_t steps) const {
  const Series walkers = extended(node.walkers, steps);
  Series walk(steps + 1);
  for (std::size_t step = 0; step <= steps; ++step)
    walk[step] = scale_ * convolved(returns_[node.is_dead_end ? 1 : 0], walkers, step);
  return walk;
}

Column<double> Convention::ranks(double beta, std::uint64_t steps, const Tick& tick) const {
  // x(steps) is a weighted sum of the u(i). The weight of u(i) gathers those of the w(j) behind it,
  // so both lists are kept from the last step to the first.
  Series of_own_walk(steps + 1);
  for (std::size_t back = 0; back <= steps; ++back)
    of_own_walk[back] = scale_ * (back == 0 ? 1 : 1 - beta) * std::pow(beta, steps - back);
  std::array<Series, 2> weights;
  for (std::size_t kind = 0; kind < 2; ++kind) {
    for (std::size_t back = 0; back <= steps; ++back)
      weights[kind].push_back(convolved(returns_[kind], of_own_walk, back));
  }

  // The plan has left no room for this vector, so under a cap it lives on disk.
  const Plan& plan = GraphAccess::matrix(*graph_)->plan;
  const bool on_disk = plan.options.memory != 0 || plan.ranks != Storage::memory;
  auto sums = Column<double>::create({0, graph_->nodes()}, on_disk, plan.options.work_dir);
  Buffer<double> scratch;
  bool is_first = true;
  walk_links(*graph_, [&](const WalkStep& step) {
    tick(steps + 1 - weights[0].size(), steps);
    const auto take_weight = [&](Series& left) {
      const auto taken = step.change < kChangeAtRest ? left.begin() : left.end() - 1;
      const double weight = std::accumulate(taken, left.end(), 0.0);
      left.erase(taken, left.end());
      return weight;
    };
    const std::array weight{take_weight(weights[0]), take_weight(weights[1])};
    step.walkers.scan(sums.range(), [&](std::uint64_t first, std::span<const double> walkers) {
      const Range nodes{first, first + walkers.size()};
      const auto part = is_first ? sums.stage(nodes, scratch) : sums.read(nodes, scratch);
      if (is_first) std::ranges::fill(part, 0);
      visit_dead_ends(*graph_, nodes, [&](std::uint64_t node, bool is_dead_end) {
        part[node - first] += weight[is_dead_end ? 1 : 0] * walkers[node - first];
      });
      sums.write(first, part);
    });
    is_first = false;
    return !weights[0].empty();
  });
  return sums;
}

}  // namespace pagerank::detail
