#include "bench/interrupt.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <system_error>

namespace pagerank::cli {
namespace {

// Writing to a pipe is one of the few things that a signal handler may do.
std::array<int, 2> wake_pipe;
std::atomic<int> caught_signal = 0;

void wake_watcher() { [[maybe_unused]] const auto written = write(wake_pipe[1], "", 1); }

void pass_on(int signal) {
  caught_signal = signal;
  wake_watcher();
}

void replace_handler(void (*from)(int), void (*to)(int)) {
  for (const int signal : {SIGINT, SIGTERM}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler != from) continue;  // A background job goes on ignoring SIGINT.
    action.sa_handler = to;
    action.sa_flags = static_cast<int>(SA_RESTART | SA_RESETHAND);
    sigaction(signal, &action, nullptr);
  }
}

}  // namespace

InterruptWatch::InterruptWatch(LastWords last_words) {
  if (pipe(wake_pipe.data()) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
  watcher_ = std::thread([speak = std::move(last_words)] {
    for (char letter = 0; read(wake_pipe[0], &letter, 1) < 0 && errno == EINTR;) {
    }
    if (caught_signal != 0) speak([] { std::raise(caught_signal); });
  });
  replace_handler(SIG_DFL, pass_on);
}

InterruptWatch::~InterruptWatch() {
  replace_handler(pass_on, SIG_DFL);
  wake_watcher();
  watcher_.join();
  for (const int end : wake_pipe) close(end);
}

}  // namespace pagerank::cli
