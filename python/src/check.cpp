// Checking another program's ranks.
#include "pagerank/check.hpp"

#include <nanobind/stl/optional.h>

#include "python/src/options.hpp"
#include "python/src/parts.hpp"

namespace pagerank::python {
namespace {

/// `reread` takes the three rules that a check varies, and returns a Graph or None. `find` and `id`
/// are None where the graph has the user's ids.
void take_callbacks(CheckOptions& options, nb::handle reread, nb::handle find, nb::handle id,
                    Watcher& watcher) {
  options.reread = [&watcher, reread](const EdgeOptions& edges) {
    return watcher.with_gil([&] {
      const nb::object graph = reread(edges.undirected, edges.weights, edges.count_duplicates);
      if (graph.is_none()) throw InputError("the source cannot be read in that way");
      return Source(nb::cast<Graph>(graph));
    });
  };
  if (find.is_none()) return;
  options.find = [&watcher, find](std::string_view text) {
    return watcher.with_gil([&] { return nb::cast<std::optional<Node>>(find(to_text(text))); });
  };
  options.id = [&watcher, id](Node node) {
    return watcher.with_gil([&] { return std::string(nb::str(id(node)).c_str()); });
  };
}

nb::dict fields_of(const Check& check) {
  nb::list causes;
  for (const Cause& cause : check.causes)
    causes.append(nb::make_tuple(to_text(cause.name), cause.value, to_text(cause.message)));
  nb::list remarks;
  for (const std::string& remark : check.remarks) remarks.append(to_text(remark));
  nb::dict fields;
  fields["verdict"] = static_cast<int>(check.verdict);
  fields["causes"] = causes;
  fields["listed"] = check.listed;
  fields["unknown_ids"] = check.unknown_ids;
  fields["few_digits"] = check.few_digits;
  fields["worst_error"] = check.worst_error;
  fields["worst_node"] = check.worst_node;
  fields["best_agreeing"] = check.best_agreeing;
  fields["best"] = check.best;
  fields["remarks"] = remarks;
  return fields;
}

nb::dict check_list(const Graph& graph, const nb::dict& values, const nb::tuple& callbacks,
                    Watcher& watcher) {
  CheckOptions options{.read = read_options(values),
                       .build = build_options(values, watcher),
                       .solve = solve_options(values, watcher)};
  RankList list;
  const Fields fields(values);
  fields("within", options.within)("top", options.top)("path", list.path);
  if (list.path.empty()) list.scores = node_values(fields.find("scores"));
  take_callbacks(options, callbacks[0], callbacks[1], callbacks[2], watcher);
  return fields_of(watcher.without_gil([&] { return check_ranks(graph, {&list, 1}, options)[0]; }));
}

}  // namespace

void bind_check(nb::module_& module) { module.def("check", check_list); }

}  // namespace pagerank::python
