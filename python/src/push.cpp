// Offers local queries to Python, and gathers many queries of either kind into one sparse matrix.
#include "pagerank/push.hpp"

#include <algorithm>

#include "pagerank/build.hpp"
#include "pagerank/error.hpp"
#include "python/src/parts.hpp"
#include "python/src/rankings.hpp"

namespace pagerank::python {
namespace {

/// The dict must outlive the options, which look into its arrays.
PushOptions push_options(const nb::dict& values, Watcher& watcher) {
  PushOptions options{.progress = watcher.progress()};
  const Fields fields(values);
  fields("threshold", options.threshold)("beta", options.beta)("top", options.top);
  fields("exclude_seeds", options.exclude_seeds)("verify", options.verify);
  if (const nb::handle mask = fields.find("among"); mask.is_valid()) {
    options.among = [flags = span_of(nb::cast<Array<bool>>(mask, false))](Node node) {
      return flags[node];
    };
  } else if (const nb::handle list = fields.find("among_nodes"); list.is_valid()) {
    options.among = [sorted = span_of(nb::cast<Array<Node>>(list, false))](Node node) {
      return std::ranges::binary_search(sorted, node);
    };
  }
  return options;
}

/// `seeds` is a function as for solve_many, or else the three arrays of a CSR matrix.
std::function<std::optional<NodeValues>()> queries_in(nb::handle seeds, Watcher& watcher) {
  if (!nb::isinstance<nb::tuple>(seeds)) return queries_from(seeds, watcher);
  return [starts = span_of(nb::cast<Array<std::uint64_t>>(seeds[0], false)),
          nodes = span_of(nb::cast<Array<Node>>(seeds[1], false)),
          values = span_of(nb::cast<Array<double>>(seeds[2], false)),
          row = std::size_t{0}]() mutable -> std::optional<NodeValues> {
    if (++row >= starts.size()) return std::nullopt;
    NodeValues own;
    for (auto i = starts[row - 1]; i < starts[row]; ++i) own.emplace_back(nodes[i], values[i]);
    return own;
  };
}

void push_each(const Graph& graph, const nb::callable& next, const nb::callable& visit,
               const nb::dict& values, Watcher& watcher) {
  const PushOptions options = push_options(values, watcher);
  const auto tell = [&](LocalRanking found) { watcher.with_gil([&] { visit(std::move(found)); }); };
  watcher.without_gil([&] { push_many(graph, queries_from(next, watcher), tell, options); });
}

/// Returns the arrays of a CSR matrix with a row for each query, and the rows that have not
/// converged. The queries are pushed if the options have a threshold.
nb::tuple matrix_of(const Graph& graph, nb::handle seeds, const nb::dict& values,
                    Watcher& watcher) {
  PushOptions local = push_options(values, watcher);
  const bool pushes = values.contains("threshold");
  SolveOptions exact = pushes ? SolveOptions() : solve_options(values, watcher);
  const auto next = queries_in(seeds, watcher);
  SparseRows matrix{.starts = {0}};
  std::vector<std::uint64_t> unconverged;
  local.progress = exact.progress = [&, report = watcher.progress()](auto...) {
    if (report) report("ranking", static_cast<double>(matrix.starts.size() - 1), 0);
  };
  const auto add_row = [&](LocalRanking row) {
    if (row.verification && !row.verification->verified)
      throw Error("verification failed: " + row.verification->failure);
    std::ranges::sort(row.best, {}, &RankedNode::node);
    for (const auto& [node, rank] : row.best) {
      if (rank == 0) continue;
      matrix.targets.push_back(node);
      matrix.weights.push_back(rank);
    }
    matrix.starts.push_back(matrix.targets.size());
  };
  const auto add_ranking = [&](const Ranking& ranking) {
    if (!ranking.converged() && exact.iterations == 0)
      unconverged.push_back(matrix.starts.size() - 1);
    add_row(
        {ranking.top(local.top), 0, local.verify ? std::optional(ranking.verify()) : std::nullopt});
  };
  watcher.without_gil([&] {
    pushes ? push_many(graph, next, add_row, local) : solve_many(graph, next, add_ranking, exact);
  });
  return nb::make_tuple(to_numpy(std::move(matrix.weights)), to_numpy(std::move(matrix.targets)),
                        to_numpy(std::move(matrix.starts)), to_numpy(std::move(unconverged)));
}

/// Returns the check that came with the result, or else checks it now.
nb::tuple verify_local(const LocalRanking& found, const Graph& graph, nb::handle seeds,
                       const nb::dict& values, Watcher& watcher) {
  const PushOptions options = push_options(values, watcher);
  const NodeValues own = node_values(seeds);
  return tuple_of(watcher.without_gil([&] {
    return found.verification ? *found.verification : verify_push(graph, own, found, options);
  }));
}

}  // namespace

void bind_push(nb::module_& module) {
  nb::class_<LocalRanking>(module, "LocalRanking")
      .def_ro("error", &LocalRanking::error)
      .def("best", [](const LocalRanking& found) { return arrays_of(found.best); })
      .def("verify", verify_local);
  module.def("push_many", push_each);
  module.def("matrix_of", matrix_of);
  module.def("check_push_options", [](const nb::dict& values, Watcher& watcher) {
    check_push_options(push_options(values, watcher));
  });
}

}  // namespace pagerank::python
