#include "bench/interrupt.hpp"

#include <semaphore.h>

#include <atomic>
#include <csignal>

namespace pagerank::cli {
namespace {

sem_t wake_watcher;  // Posting is one of the few things that a signal handler may do.
std::atomic<int> caught_signal = 0;

void pass_on(int signal) {
  caught_signal = signal;
  sem_post(&wake_watcher);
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
  sem_init(&wake_watcher, 0, 0);
  watcher_ = std::thread([speak = std::move(last_words)] {
    while (sem_wait(&wake_watcher) != 0) {
    }
    if (caught_signal != 0) speak([] { std::raise(caught_signal); });
  });
  replace_handler(SIG_DFL, pass_on);
}

InterruptWatch::~InterruptWatch() {
  replace_handler(pass_on, SIG_DFL);
  sem_post(&wake_watcher);
  watcher_.join();
}

}  // namespace pagerank::cli
