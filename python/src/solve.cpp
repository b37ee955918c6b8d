// Solving, and the Ranking that it gives.
#include "pagerank/solve.hpp"

#include "python/src/fields.hpp"
#include "python/src/parts.hpp"
#include "python/src/watcher.hpp"

namespace pagerank::python {
namespace {

/// From an array of nodes and one of their values.
NodeValues node_values(nb::handle arrays) {
  const auto nodes = nb::cast<Array<Node>>(arrays[0]);
  const auto values = nb::cast<Array<double>>(arrays[1]);
  NodeValues pairs(std::min(nodes.size(), values.size()));
  std::transform(nodes.data(), nodes.data() + pairs.size(), values.data(), pairs.begin(),
                 [](Node node, double value) { return std::pair(node, value); });
  return pairs;
}

SolveOptions solve_options(const nb::dict& values, Watcher& watcher) {
  SolveOptions options{.progress = watcher.progress(), .note = watcher.note()};
  const Fields fields(values);
  fields("beta", options.beta)("epsilon", options.epsilon)("norm", options.norm);
  fields("max_iterations", options.max_iterations)("iterations", options.iterations);
  fields("precision", options.precision)("accelerate", options.accelerate);
  fields("checkpoint", options.checkpoint)("exclude_seeds", options.exclude_seeds);
  if (const nb::handle among = fields.find("among"); among.is_valid()) {
    const auto mask = nb::cast<Array<bool>>(among);
    options.among.assign(mask.data(), mask.data() + mask.size());
  }
  for (const auto& [name, list] :
       {std::pair{"personalize", &options.personalization},
        std::pair{"dangling", &options.dangling}, std::pair{"start", &options.start}}) {
    if (const nb::handle arrays = fields.find(name); arrays.is_valid()) *list = node_values(arrays);
  }
  return options;
}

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
