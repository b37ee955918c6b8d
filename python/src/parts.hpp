// Each function here adds a part of the module pagerank._native. _native.pyi lists what they
// define.
#pragma once

#include "python/src/arrays.hpp"

namespace pagerank::python {

void bind_watcher(nb::module_& module);
void bind_names(nb::module_& module);
void bind_graph(nb::module_& module);
void bind_table(nb::module_& module);
void bind_solve(nb::module_& module);
void bind_push(nb::module_& module);
void bind_check(nb::module_& module);
void bind_arrow(nb::module_& module);
void bind_objects(nb::module_& module);
void bind_adjacency(nb::module_& module);

}  // namespace pagerank::python
