// Makes a Graph of a file, a model or arrays of edges, and gives its edges and ids back.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "pagerank/build.hpp"
#include "pagerank/generate.hpp"
#include "pagerank/save.hpp"
#include "python/src/options.hpp"
#include "python/src/parts.hpp"

namespace pagerank::python {
namespace {

/// Returns the graph, and what it has that the option `weights` would use.
nb::tuple load_file(const nb::bytes& path, const nb::dict& options, Watcher& watcher) {
  const std::string name(path.c_str(), path.size());
  ReadOptions read = read_options(options);
  std::string unused_weights;
  read.unused_weights = [&](std::string_view what) { unused_weights = what; };
  const BuildOptions build = build_options(options, watcher);
  Graph graph = watcher.without_gil([&] { return load(name, read, build); });
  return nb::make_tuple(std::move(graph), unused_weights);
}

Graph generate_model(const nb::dict& options, const Graph* like, Watcher& watcher) {
  GeneratorOptions model;
  const Fields fields(options);
  fields("N", model.nodes)("min_degree", model.min_degree)("max_degree", model.max_degree);
  fields("seed", model.seed)("model", model.model);
  fields("dead_ends", model.dead_ends)("route", model.route);
  const BuildOptions build = build_options(options, watcher);
  return watcher.without_gil([&] {
    if (like == nullptr) return generate(model, build);
    const Original original(*like, build);
    model.like = &original;
    return generate(model, build);
  });
}

nb::tuple load_values(const Graph& graph, const nb::bytes& path, const nb::dict& options,
                      Watcher& watcher) {
  const std::string name(path.c_str(), path.size());
  ReadOptions read = read_options(options);
  read.progress = watcher.progress();
  std::vector<Node> nodes;
  std::vector<double> values;
  for (const auto& [node, value] :
       watcher.without_gil([&] { return load_node_values(name, graph, read, watcher.note()); })) {
    nodes.push_back(node);
    values.push_back(value);
  }
  return nb::make_tuple(to_numpy(std::move(nodes)), to_numpy(std::move(values)));
}

nb::object load_nodes(const Graph& graph, const nb::bytes& path, const nb::dict& options,
                      Watcher& watcher) {
  const std::string name(path.c_str(), path.size());
  ReadOptions read = read_options(options);
  read.progress = watcher.progress();
  const std::vector<bool> mask =
      watcher.without_gil([&] { return load_node_mask(name, graph, read, watcher.note()); });
  std::vector<Node> nodes;
  for (Node node = 0; node < mask.size(); ++node) {
    if (mask[node]) nodes.push_back(node);
  }
  return to_numpy(std::move(nodes));
}

void save_graph(const Graph& graph, const nb::bytes& path, const nb::dict& options,
                Watcher& watcher) {
  const std::string name(path.c_str(), path.size());
  const BuildOptions build = build_options(options, watcher);
  watcher.without_gil([&] { save(graph, name, build); });
}

nb::tuple rows_of(const Graph& graph, const nb::dict& options, Watcher& watcher) {
  const BuildOptions build = build_options(options, watcher);
  SparseRows rows = watcher.without_gil([&] { return to_rows(graph, build); });
  return nb::make_tuple(to_numpy(std::move(rows.starts)), to_numpy(std::move(rows.targets)),
                        graph.weighted() ? to_numpy(std::move(rows.weights)) : nb::none());
}

/// Returns an array of numbers, or a list of names.
nb::object ids_of(const Graph& graph) {
  if (graph.named()) {
    nb::list names;
    for (Node node = 0; node < graph.nodes(); ++node) names.append(to_text(graph.id(node)));
    return {std::move(names)};
  }
  std::vector<std::uint64_t> numbers(graph.nodes());
  for (Node node = 0; node < numbers.size(); ++node) numbers[node] = graph.number(node);
  return to_numpy(std::move(numbers));
}

/// An IntegerArray holds integers of 32 or 64 bits, at any stride.
using IntegerArray = nb::ndarray<nb::ro, nb::ndim<1>, nb::device::cpu>;

template <class T, class... Others>
Integers integers_of(const IntegerArray& array) {
  if (array.dtype() == nb::dtype<T>())
    return {static_cast<const T*>(array.data()), array.size(), array.stride(0)};
  if constexpr (sizeof...(Others) != 0) return integers_of<Others...>(array);
  throw nb::type_error("ids must be integers of 32 or 64 bits");
}

Integers view(const IntegerArray& array) {
  return integers_of<std::int64_t, std::int32_t, std::uint64_t, std::uint32_t>(array);
}
auto view(const Array<std::uint64_t>& numbers) { return span_of(numbers); }
auto view(const Names& names) { return std::span(names.views); }

using Weights = std::optional<Array<double>>;

std::span<const double> view(const Weights& weights) {
  return weights ? span_of(*weights) : std::span<const double>();
}

Graph graph_of_rows(const IntegerArray& starts, const IntegerArray& targets, const Weights& weights,
                    const nb::dict& options, Watcher& watcher) {
  const auto edges = with_edge_rules<EdgeOptions>(Fields(options));
  const BuildOptions build = build_options(options, watcher);
  return watcher.without_gil(
      [&] { return from_rows(view(starts), view(targets), view(weights), edges, build); });
}

class Builder {
 public:
  Builder(const nb::dict& options, Watcher& watcher)
      : watcher_(watcher),
        builder_(with_edge_rules<EdgeOptions>(Fields(options)), build_options(options, watcher)) {}

  template <class Ids>
  void add_edges(const Ids& sources, const Ids& targets, const Weights& weights, bool undirected) {
    builder_.set_undirected(undirected);
    watcher_.without_gil([&] { builder_.add_edges(view(sources), view(targets), view(weights)); });
  }
  template <class Ids>
  void add_nodes(const Ids& ids) {
    watcher_.without_gil([&] { builder_.add_nodes(view(ids)); });
  }
  /// The names come in parts, which count on from one to the next.
  void set_names(const std::vector<const Names*>& parts) {
    std::vector<std::string_view> all;
    for (const Names* part : parts) all.insert(all.end(), part->views.begin(), part->views.end());
    watcher_.without_gil([&] { builder_.set_names(all); });
  }
  Graph finish() {
    return watcher_.without_gil([&] { return builder_.finish(); });
  }

 private:
  Watcher& watcher_;
  GraphBuilder builder_;
};

}  // namespace

void bind_graph(nb::module_& module) {
  nb::class_<Graph>(module, "Graph")
      .def_prop_ro("nodes", &Graph::nodes)
      .def_prop_ro("edges", &Graph::edges)
      .def_prop_ro("dead_ends", &Graph::dead_ends)
      .def_prop_ro("weighted", &Graph::weighted)
      .def_prop_ro("checksum", &Graph::checksum)
      .def("ids", ids_of)
      .def("rows", rows_of)
      .def("save", save_graph)
      .def("load_nodes", load_nodes)
      .def("load_values", load_values);
  nb::class_<Builder>(module, "Builder")
      .def(nb::init<const nb::dict&, Watcher&>(), nb::keep_alive<1, 3>())
      .def("add_edges", &Builder::add_edges<IntegerArray>, nb::arg(), nb::arg(), nb::arg().none(),
           nb::arg())
      .def("add_edges", &Builder::add_edges<Names>, nb::arg(), nb::arg(), nb::arg().none(),
           nb::arg())
      .def("add_nodes", &Builder::add_nodes<Array<std::uint64_t>>)
      .def("add_nodes", &Builder::add_nodes<Names>)
      .def("set_names", &Builder::set_names)
      .def("finish", &Builder::finish);
  module.def("from_rows", graph_of_rows, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
             nb::arg());
  module.def("load", load_file);
  module.def("generate", generate_model, nb::arg(), nb::arg().none(), nb::arg());
  module.def("input_format_names", input_format_names);
  module.def("model_names", model_names);
}

}  // namespace pagerank::python
