// Offers the solver to Python, and the Ranking that it gives.
#include "pagerank/solve.hpp"

#include "python/src/parts.hpp"
#include "python/src/rankings.hpp"

namespace pagerank::python {
namespace {

Ranking solve_one(const Graph& graph, const nb::dict& values, Watcher& watcher) {
  const SolveOptions options = solve_options(values, watcher);
  return watcher.without_gil([&] { return solve(graph, options); });
}

void solve_each(const Graph& graph, const nb::callable& next, const nb::callable& visit,
                const nb::dict& values, Watcher& watcher) {
  const SolveOptions options = solve_options(values, watcher);
  const auto tell = [&](const Ranking& ranking) {
    watcher.with_gil([&] { visit(Ranking(ranking)); });
  };
  watcher.without_gil([&] { solve_many(graph, queries_from(next, watcher), tell, options); });
}

nb::tuple top_of(const Ranking& ranking, std::uint64_t count, Watcher& watcher) {
  return arrays_of(watcher.without_gil([&] { return ranking.top(count); }));
}

nb::tuple verify(const Ranking& ranking, Watcher& watcher) {
  const Progress progress = watcher.progress();
  return tuple_of(watcher.without_gil([&] { return ranking.verify(progress); }));
}

}  // namespace

void bind_solve(nb::module_& module) {
  nb::class_<Ranking>(module, "Ranking")
      .def_prop_ro("converged", &Ranking::converged)
      .def_prop_ro("error_bound", &Ranking::error_bound)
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
