#include "pagerank/error.hpp"
#include "python/src/parts.hpp"
#include "python/src/watcher.hpp"

namespace pagerank::python {
namespace {

void raise_in_python(const char* kind, const Error& error) {
  try {
    const nb::object wording = nb::module_::import_("pagerank._options").attr("keyword_for");
    const std::string message = error.message([&](std::string_view option, std::string_view value) {
      return spelled(wording, option, value);
    });
    const nb::object made =
        nb::module_::import_("pagerank._errors")
            .attr("from_library")(kind, to_text(message), to_text(error.option()));
    PyErr_SetObject(made.type().ptr(), made.ptr());
  } catch (nb::python_error& failure) {
    failure.restore();
  }
}

void translate(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const OptionError& error) {
    raise_in_python("OptionError", error);
  } catch (const InputError& error) {
    raise_in_python("InputError", error);
  } catch (const IoError& error) {
    raise_in_python("IoError", error);
  } catch (const Error& error) {
    raise_in_python("Error", error);
  }
}

}  // namespace
}  // namespace pagerank::python

NB_MODULE(_native, module) {  // NOLINT: the macro passes the module by value.
  using namespace pagerank::python;
  nb::set_leak_warnings(false);  // nanobind would print them at exit.
  nb::register_exception_translator(translate);
  module.attr("version") = PAGERANK_VERSION;
  bind_watcher(module);
  bind_names(module);
  bind_graph(module);
  bind_table(module);
  bind_solve(module);
  bind_push(module);
  bind_check(module);
  bind_arrow(module);
  bind_objects(module);
  bind_adjacency(module);
}
