#include "python/src/watcher.hpp"

#include <unistd.h>

#include "python/src/parts.hpp"

namespace pagerank::python {
namespace {

nb::list to_texts(const std::vector<std::string>& lines) {
  nb::list texts;
  for (const std::string& line : lines) texts.append(to_text(line));
  return texts;
}

}  // namespace

void Watcher::release() { state_ = PyEval_SaveThread(); }

void Watcher::acquire() {
  try {
    PyEval_RestoreThread(state_);
  } catch (...) {
    // An exiting Python ends a daemon thread here by unwinding it, which would abort the process.
    while (true) pause();
  }
}

Progress Watcher::progress() {
  if (progress_.is_none() && !takes_signals_) return {};
  return [this](std::string_view phase, double done, double total) {
    // Getting the GIL back from a busy thread takes 5 ms.
    constexpr std::chrono::milliseconds kBetweenLooks{50};
    if (Clock::now() - last_look_ < kBetweenLooks) return;
    with_gil([&] {
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      if (!progress_.is_none()) progress_(to_text(phase), done, total);
    });
    last_look_ = Clock::now();
  };
}

void bind_watcher(nb::module_& module) {
  nb::class_<Watcher>(module, "Watcher")
      .def(nb::init<nb::object, bool, nb::callable>(), nb::arg().none(), nb::arg(), nb::arg())
      .def_prop_ro("notes", [](const Watcher& watcher) { return to_texts(watcher.notes); })
      .def_prop_ro("warnings", [](const Watcher& watcher) { return to_texts(watcher.warnings); });
}

}  // namespace pagerank::python
