// Its own program, so that ThreadSanitizer needs only the library built.
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <cstdlib>
#include <latch>
#include <thread>

#include "base/src/parallel.hpp"
#include "pagerank/generate.hpp"
#include "pagerank/push.hpp"
#include "pagerank/solve.hpp"

namespace {
thread_local bool memory_is_out = false;
}

// These replace the standard ones, so that a test can make an allocation fail.
[[gnu::noinline]] void* operator new(std::size_t bytes) {
  void* memory = memory_is_out ? nullptr : std::malloc(bytes + 1);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
[[gnu::noinline]] void* operator new(std::size_t bytes, const std::nothrow_t&) noexcept {
  return std::malloc(bytes + 1);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

namespace pagerank {
namespace {

using detail::parallel_for;

std::vector<double> ranks_of(std::uint64_t seed, const BuildOptions& build,
                             bool accelerate = false) {
  const Graph graph = generate({.nodes = 20000, .seed = seed}, build);
  return solve(graph, {.accelerate = accelerate}).ranks();
}

/// Ends only if so many threads really run at once.
void meet(int threads) {
  std::latch all_there(threads);
  parallel_for(threads, threads, [&](std::size_t, int) { all_there.arrive_and_wait(); });
}

TEST(ParallelFor, GoesOnWithoutAHelperForWhichMemoryIsOut) {
  const pid_t child = fork();  // It has a pool without helpers, and takes its gaps with it.
  if (child == 0) {
    std::atomic<int> items = 0;
    const std::function<void(std::size_t, int)> count = [&](std::size_t, int) { ++items; };
    parallel_for(2, 2, count);
    memory_is_out = true;
    parallel_for(100, 9, count);
    _exit(items == 102 ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

TEST(ParallelFor, RunsEachItemOnceAndNoWorkerTwiceAtATime) {
  for (std::size_t round = 0; round < 3000; ++round) {
    const int threads = 1 + static_cast<int>(round % 7);
    std::vector<int> runs(round % 23);
    std::vector<std::atomic<int>> at_work(threads);
    const auto caller = std::this_thread::get_id();
    parallel_for(runs.size(), threads, [&](std::size_t item, int worker) {
      EXPECT_EQ(at_work.at(worker)++, 0);
      EXPECT_EQ(worker == 0, std::this_thread::get_id() == caller);
      ++runs[item];
      --at_work[worker];
    });
    ASSERT_EQ(runs, std::vector<int>(runs.size(), 1));
  }
}

TEST(ParallelFor, WakesHelpersThatHaveGoneToSleep) {
  for (const int threads : {2, 7, 3}) {
    meet(threads);
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

TEST(ParallelFor, EndsWithoutAHelperThatIsHeldUpElsewhere) {
  std::latch both_stuck(3);
  std::latch released(1);
  const std::jthread other([&] {
    parallel_for(2, 2, [&](std::size_t, int) {
      both_stuck.count_down();
      released.wait();
    });
  });
  both_stuck.arrive_and_wait();
  std::vector<int> workers(50, -1);
  parallel_for(workers.size(), 2, [&](std::size_t item, int worker) { workers[item] = worker; });
  released.count_down();
  EXPECT_EQ(workers, std::vector<int>(50, 0));
}

TEST(ParallelFor, RethrowsTheErrorOfTheLowestItem) {
  for (int round = 0; round < 200; ++round) {
    try {
      parallel_for(64, 4, [](std::size_t item, int) {
        if (item >= 9) throw std::runtime_error(std::to_string(item));
      });
      FAIL();
    } catch (const std::runtime_error& error) {
      ASSERT_STREQ(error.what(), "9");
    }
  }
}

TEST(ParallelFor, MayBeCalledFromAnItem) {
  std::atomic<int> runs = 0;
  parallel_for(30, 12,
               [&](std::size_t, int) { parallel_for(30, 3, [&](std::size_t, int) { ++runs; }); });
  EXPECT_EQ(runs, 900);
}

TEST(Threads, AForkedChildRanksInParallelAfterItsParent) {
  const std::vector<double> expected = ranks_of(1, {.threads = 3});
  const pid_t child = fork();
  if (child == 0) {
    alarm(100);
    meet(3);
    _exit(ranks_of(1, {.threads = 3}) == expected ? 0 : 1);
  }
  int status = -1;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0);
}

TEST(Threads, FourEachRankTheirOwnGraphAtOnce) {
  std::array<BuildOptions, 4> builds{{{},
                                      {.blocks = 5},
                                      {.storage = Storage::file, .ranks = Storage::file},
                                      {.kernel = Kernel::plain}}};
  std::array<std::vector<double>, 4> found;
  {
    std::vector<std::jthread> callers;
    callers.reserve(builds.size());
    for (std::size_t i = 0; i < builds.size(); ++i) {
      builds[i].threads = 3;
      callers.emplace_back([&, i] { found[i] = ranks_of(i, builds[i], i < 2); });
    }
  }
  for (std::size_t i = 0; i < builds.size(); ++i) {
    builds[i].threads = 1;
    EXPECT_EQ(found[i], ranks_of(i, builds[i], i < 2));
  }
}

TEST(Threads, TwoPushAndVerifyOnOneNewGraphAtOnce) {
  const Graph graph = generate({.nodes = 6000}, {.threads = 3});
  const auto errors_of_many = [&] {
    std::vector<double> errors;
    Node seed = 0;
    push_many(
        graph,
        [&] {
          return seed < 50 ? std::optional(NodeValues{{seed++, 1}}) : std::nullopt;
        },
        [&](const LocalRanking& found) { errors.push_back(found.error); });
    EXPECT_TRUE(solve(graph, {.iterations = 1}).verify().verified);
    return errors;
  };
  std::vector<double> other;
  std::jthread caller([&] { other = errors_of_many(); });
  const std::vector<double> own = errors_of_many();
  caller.join();
  EXPECT_EQ(own, other);
  EXPECT_EQ(own.size(), 50U);
}

TEST(Threads, TwoRankOneGraphAtOnce) {
  for (const Storage storage : {Storage::memory, Storage::file, Storage::sqlite}) {
    const Graph graph = generate({.nodes = 3000}, {.blocks = 2, .storage = storage, .threads = 2});
    std::vector<double> other;
    std::jthread caller([&] { other = solve(graph).ranks(); });
    const std::vector<double> own = solve(graph).ranks();
    caller.join();
    EXPECT_EQ(own, other);
  }
}

}  // namespace
}  // namespace pagerank
