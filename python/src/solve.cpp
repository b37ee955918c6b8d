// Offers the solver to Python, and the Ranking that it gives.
#include "pagerank/solve.hpp"

#include "python/src/options.hpp"
#include "python/src/parts.hpp"
#include "python/src/watcher.hpp"

namespace pagerank::python {
namespace {

Ranking solve_one(const Graph& graph, const nb::dict& values, Watcher& watcher) {
  const SolveOptions options = solve_options(values, watcher);
  return watcher.without_gil([&] { return solve(graph, options); });
}

/// `next` returns None after the last personalization.
void solve_each(const Graph& graph, const nb::callable& next, const nb::callable& visit,
                const nb::dict& values, Watcher& watcher) {
  const SolveOptions options = solve_options(values, watcher);
  const auto ask = [&] {
    return watcher.with_gil([&]() -> std::optional<NodeValues> {
      const nb::object arrays = next();
      return arrays.is_none() ? std::nullopt : std::optional(node_values(arrays));
    });
  };
  const auto tell = [&](const Ranking& ranking) {
    watcher.with_gil([&] { visit(Ranking(ranking)); });
  };
  watcher.without_gil([&] { solve_many(graph, ask, tell, options); });
}

nb::tuple top_of(const Ranking& ranking, std::uint64_t count, Watcher& watcher) {
  std::vector<Node> nodes;
  std::vector<double> ranks;
  watcher.without_gil([&] {
    for (const RankedNode& best : ranking.top(count)) {
      nodes.push_back(best.node);
      ranks.push_back(best.rank);
    }
  });
  return nb::make_tuple(to_numpy(std::move(nodes)), to_numpy(std::move(ranks)));
}

nb::tuple verify(const Ranking& ranking, Watcher& watcher) {
  const Progress progress = watcher.progress();
  const Verification found = watcher.without_gil([&] { return ranking.verify(progress); });
  return nb::make_tuple(found.verified, found.error_bound, found.rank_sum, to_text(found.failure));
}

}  // namespace

void bind_solve(nb::module_& module) {
  nb::class_<Ranking>(module, "Ranking")
      .def_prop_ro("converged", &Ranking::converged)
      .def("ranks", [](const Ranking& ranking) { return to_numpy(ranking.ranks()); })
      .def("residuals", [](const Ranking& ranking) { return to_numpy(ranking.residuals()); })
      .def("top", top_of)
      .def("verify", verify);
  module.def("solve", solve_one);
  module.def("solve_many", solve_each);
  module.def("check_solve_options", [](const nb::dict& values, Watcher& watcher) {
    check(solve_options(values, watcher));
  });
}

}  // namespace pagerank::python
