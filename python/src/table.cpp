// Offers the library's rules for the columns of a table to Python.
#include "pagerank/table.hpp"

#include <nanobind/stl/optional.h>

#include "python/src/options.hpp"
#include "python/src/parts.hpp"

namespace pagerank::python {
namespace {

/// Each of the `columns` holds its name and then its first cells.
Table table_of(const nb::list& columns, const nb::dict& options, Watcher& watcher) {
  std::vector<std::vector<std::string>> rows;
  for (const nb::handle column : columns) {
    const auto& cells = nb::cast<const Names&>(column).views;
    rows.resize(cells.size());
    for (std::size_t row = 0; row < cells.size(); ++row) rows[row].emplace_back(cells[row]);
  }
  const ReadOptions read = read_options(options);
  const BuildOptions build = build_options({}, watcher);
  return watcher.without_gil([&] { return Table(rows, read, build); });
}

}  // namespace

void bind_table(nb::module_& module) {
  nb::class_<Table>(module, "Table")
      .def_static("of", table_of)
      .def_ro_static("sample_rows", &Table::kSampleRows)
      .def_ro("source", &Table::source)
      .def_ro("target", &Table::target)
      .def_ro("weight", &Table::weight)
      .def_ro("type", &Table::type)
      .def_ro("names_ends", &Table::names_ends)
      .def("check", [](const Table& table, const Graph& graph, Watcher& watcher) {
        const BuildOptions build = build_options({}, watcher);
        watcher.without_gil([&] { table.check(graph, build); });
      });
}

}  // namespace pagerank::python
