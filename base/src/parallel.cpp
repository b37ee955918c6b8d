// Parallel work runs on a pool of helper threads. A caller works on its own items, and helpers join
// in if they get a core in time, so a call never waits for a thread that took no item. Callers and
// helpers share no lock, which a thread could hold while the system has it paused.
#include "base/src/parallel.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <chrono>
#include <csignal>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>

#include "base/src/system/system.hpp"

namespace pagerank::detail {
namespace {

using ItemWork = std::function<void(std::size_t, int)>;
using Clock = std::chrono::steady_clock;

/// Returns how long a thread stays awake after working since `start`. The minimum outlasts the gaps
/// between a solve's parallel steps. After long items it waits longer, since other threads' last
/// items may take as long.
Clock::duration patience(Clock::time_point start) {
  return std::clamp<Clock::duration>(Clock::now() - start, std::chrono::microseconds{200},
                                     std::chrono::milliseconds{5});
}

/// Tells whether `ready()` came true within `time`.
template <class Ready>
bool spin_until(Ready ready, Clock::duration time) {
  const auto end = Clock::now() + time;
  do {
    for (int turn = 0; turn < 64; ++turn) {
      if (ready()) return true;
#ifdef __x86_64__
      __builtin_ia32_pause();
#elif defined(__aarch64__)
      asm volatile("isb");
#endif
    }
    sched_yield();  // The thread that is waited for may need this very core.
  } while (Clock::now() < end);
  return false;
}

/// One caller at a time posts its items in an Offer. The Offer outlives them, so helpers may look
/// at it at any time.
class alignas(kCacheLine) Offer {
 public:
  bool reserve() { return !reserved_.exchange(true); }

  void post(std::size_t count, int threads, const ItemWork& work) {
    work_ = &work;
    count_ = count;
    failed_item_ = count;
    unfinished_ = count;
    unclaimed_ = std::uint64_t(threads) << kCountBits | count;
  }

  [[nodiscard]] bool has_item_for(int worker) const { return open_to(unclaimed_, worker); }

  void take_items(int worker) {
    std::uint64_t taken = 0;
    // The other fields may be read only after a claim, which keeps the caller from leaving.
    for (std::uint64_t state = unclaimed_; open_to(state, worker);) {
      if (!unclaimed_.compare_exchange_weak(state, state - 1)) continue;
      run(count_ - (state & kCountMask), worker);
      ++taken;
      state = unclaimed_;
    }
    const bool last = taken != 0 && (unfinished_ -= taken) == 0;
    if (last && caller_sleeps_.exchange(0) != 0) os::wake(caller_sleeps_);
  }

  /// Waits for the items that helpers are still at, and frees the offer for another caller.
  void finish(Clock::time_point start) {
    const auto done = [this] { return unfinished_ == 0; };
    if (!done() && !spin_until(done, patience(start))) {
      for (caller_sleeps_ = 1; !done(); caller_sleeps_ = 1) os::sleep_on(caller_sleeps_, 1);
      caller_sleeps_ = 0;
    }
    const std::exception_ptr error = std::exchange(error_, nullptr);
    reserved_ = false;
    if (error) std::rethrow_exception(error);
  }

 private:
  static constexpr int kCountBits = 48;
  static constexpr std::uint64_t kCountMask = (std::uint64_t{1} << kCountBits) - 1;

  static bool open_to(std::uint64_t state, int worker) {
    return (state & kCountMask) != 0 && std::uint64_t(worker) < state >> kCountBits;
  }

  void run(std::size_t item, int worker) {
    if (item > failed_item_) return;
    try {
      (*work_)(item, worker);
    } catch (...) {
      const std::lock_guard lock(error_mutex_);
      if (item > failed_item_) return;
      failed_item_ = item;
      error_ = std::current_exception();
    }
  }

  /// The high bits hold the caller's number of threads, and the low bits count the unclaimed items.
  std::atomic<std::uint64_t> unclaimed_ = 0;
  std::atomic<std::uint64_t> unfinished_ = 0;
  std::atomic<std::size_t> failed_item_ = 0;
  const ItemWork* work_ = nullptr;
  std::size_t count_ = 0;
  os::WaitWord caller_sleeps_ = 0;
  std::atomic<bool> reserved_ = false;
  std::mutex error_mutex_;
  std::exception_ptr error_;
};

/// Helper n is worker n of every call that has more than n threads. Helpers are never stopped.
class Pool {
 public:
  /// Returns null if so many callers are at work that helpers would be no use.
  Offer* reserve_offer() {
    for (Offer& offer : offers_) {
      if (offer.reserve()) return &offer;
    }
    return nullptr;
  }

  void call_helpers(int wanted) {
    for (int hired = helpers_; hired < wanted;) {
      if (helpers_.compare_exchange_weak(hired, hired + 1)) hire(++hired);
    }
    const std::uint32_t groups = 2 * group_of(wanted) - 1;
    if ((sleeping_groups_ & groups) == 0) return;
    sleeping_groups_ &= ~groups;
    os::wake(sleeping_groups_, groups);
  }

 private:
  /// Helpers 1, 2 to 3, 4 to 7 and so on wake together, so one system call wakes those needed.
  static std::uint32_t group_of(int helper) { return std::bit_floor(std::uint32_t(helper)); }

  void hire(int helper) {
    // The program's own threads are to get its signals. A new thread inherits this mask.
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGPROF}) sigdelset(&blocked, fault);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    try {
      std::thread([this, helper] { help(helper); }).detach();
    } catch (const std::exception&) {
      // The system has no thread or no memory left, so fewer do the work. Throwing on would leave
      // the caller's offer open after its frame is gone.
    }
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }

  [[noreturn]] void help(int helper) {
    const auto wanted = [&] {
      return std::ranges::any_of(offers_, [&](Offer& offer) { return offer.has_item_for(helper); });
    };
    for (;;) {
      const auto start = Clock::now();
      for (Offer& offer : offers_) offer.take_items(helper);
      if (spin_until(wanted, patience(start))) continue;
      const std::uint32_t sleeping = sleeping_groups_ |= group_of(helper);
      if (!wanted()) os::sleep_on(sleeping_groups_, sleeping, group_of(helper));
    }
  }

  std::array<Offer, 8> offers_;
  std::atomic<int> helpers_ = 0;
  os::WaitWord sleeping_groups_ = 0;
};

/// The pool is never destroyed, since helpers outlive main().
Pool& pool() {
  static Pool* const shared = [] {
    // A forked child has none of the threads, so it starts afresh.
    pthread_atfork(nullptr, nullptr, [] { new (&pool()) Pool; });
    return new Pool;
  }();
  return *shared;
}

}  // namespace

void parallel_for(std::size_t count, int threads, const ItemWork& work) {
  Offer* offer = count > 1 && threads > 1 ? pool().reserve_offer() : nullptr;
  if (offer == nullptr) {
    for (std::size_t item = 0; item < count; ++item) work(item, 0);
    return;
  }
  offer->post(count, threads, work);
  pool().call_helpers(static_cast<int>(std::min<std::size_t>(threads, count)) - 1);
  const auto start = Clock::now();
  offer->take_items(0);
  offer->finish(start);
}

}  // namespace pagerank::detail
