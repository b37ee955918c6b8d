// Runs the library without the GIL, and carries what it reports back to Python.
#pragma once

#include <chrono>

#include "pagerank/graph.hpp"
#include "python/src/arrays.hpp"

namespace pagerank::python {

/// Calls a Python function that is a Wording.
inline std::string spelled(nb::handle wording, std::string_view option, std::string_view value) {
  return nb::str(wording(to_text(option), to_text(value))).c_str();
}

/// Serves one call from Python, on one thread.
class Watcher {
 public:
  /// `progress` is None or a callable. Only the main thread is told of signals.
  Watcher(nb::object progress, bool takes_signals, nb::callable wording)
      : progress_(std::move(progress)),
        wording_(std::move(wording)),
        takes_signals_(takes_signals) {}

  /// `work` must touch no Python object, except through with_gil().
  template <class Work>
  auto without_gil(Work work) {
    const Switch released(*this, &Watcher::release, &Watcher::acquire);
    return work();
  }
  template <class Work>
  auto with_gil(Work work) {
    const Switch held(*this, &Watcher::acquire, &Watcher::release);
    return work();
  }

  /// Raises KeyboardInterrupt, or whatever a signal handler or the user's callable raises.
  Progress progress();
  Note note() {
    return [this](std::string_view text) { notes.emplace_back(text); };
  }
  Note warning() {
    return [this](std::string_view text) { warnings.emplace_back(text); };
  }
  Wording wording() {
    return [this](std::string_view option, std::string_view value) {
      return with_gil([&] { return spelled(wording_, option, value); });
    };
  }

  std::vector<std::string> notes;
  std::vector<std::string> warnings;

 private:
  using Clock = std::chrono::steady_clock;
  using Move = void (Watcher::*)();

  class Switch {
   public:
    Switch(Watcher& watcher, Move there, Move back) : watcher_(watcher), back_(back) {
      (watcher.*there)();
    }
    Switch(const Switch&) = delete;
    Switch& operator=(const Switch&) = delete;
    ~Switch() { (watcher_.*back_)(); }

   private:
    Watcher& watcher_;
    Move back_;
  };

  void release();
  void acquire();

  nb::object progress_;
  nb::callable wording_;
  bool takes_signals_;
  PyThreadState* state_ = nullptr;
  Clock::time_point last_look_ = Clock::now();
};

}  // namespace pagerank::python
