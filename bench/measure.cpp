#include "bench/measure.hpp"

#include <array>
#include <ctime>
#include <numeric>

namespace pagerank::cli {
namespace {

constexpr std::ptrdiff_t kMostBest = 100;
constexpr std::array kPhases{&RunResult::build, &RunResult::solve, &RunResult::top_k,
                             &RunResult::communication, &RunResult::main_thread_cpu};

constexpr double kSampleSeconds = 0.05;

double seconds_of(const RunResult& run) {
  return run.build.median() + run.solve.median() + run.top_k.median();
}

/// One interruption by the system can double a run of a millisecond. So a short case runs several
/// times for each sample.
std::uint64_t runs_for_a_sample(const RunResult& run) {
  constexpr double kMostRuns = 25;
  const auto runs =
      static_cast<std::uint64_t>(std::min(kSampleSeconds / seconds_of(run) + 0.5, kMostRuns));
  return this_team()->largest(std::max<std::uint64_t>(runs, 1));
}

/// Returns the mean without the fastest and the slowest fifth. Where a machine changes between two
/// speeds, a median would jump from the one to the other.
double middle_mean(std::vector<double> seconds) {
  std::ranges::sort(seconds);
  const auto middle =
      std::span(seconds).subspan(seconds.size() / 5, seconds.size() - seconds.size() / 5 * 2);
  return std::accumulate(middle.begin(), middle.end(), 0.0) / static_cast<double>(middle.size());
}

struct Ranked {
  Graph graph;
  Ranking ranking;
  std::vector<RankedNode> top;

  [[nodiscard]] std::size_t top_hash() const {
    std::size_t hash = 0;
    for (const auto& [node, rank] : top) hash = (hash + node) * 31 + std::hash<double>{}(rank);
    return hash;
  }
};

double thread_cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

Ranked run_once(const GraphMaker& maker, const Settings& settings, RunResult& timings) {
  const double cpu_before = thread_cpu_seconds();
  const Graph graph = timed(timings.build, [&] { return maker.build(); });
  Ranking ranking = timed_solve(graph, settings.solve, timings);
  auto top = timed(timings.top_k, [&] { return ranking.top(settings.top); });
  timings.main_thread_cpu.seconds.push_back(thread_cpu_seconds() - cpu_before);
  return {graph, std::move(ranking), std::move(top)};
}

}  // namespace

std::vector<TopEntry> Measurement::warm_up() {
  result_.settings = case_.settings;
  release_free_memory();
  begin_memory_peak();
  RunResult untimed;
  const Ranked ranked = run_once(GraphMaker(case_.settings), case_.settings, untimed);
  if (const auto peak = peak_rss()) result_.peak_rss_bytes = peak;
  result_.describe(ranked.graph, ranked.ranking);
  result_.verification = ranked.ranking.verify(case_.settings.solve.progress);
  result_.census = ranked.ranking.census(case_.settings.solve.progress);
  warm_up_seconds_ = seconds_of(untimed);
  top_hash_ = ranked.top_hash();
  std::vector<TopEntry> top;
  top.reserve(ranked.top.size());
  for (const auto& [node, rank] : ranked.top) top.push_back({{ranked.graph, node}, rank});
  result_.best.assign(top.begin(), top.begin() + std::min(std::ssize(top), kMostBest));
  return top;
}

void Measurement::count_runs() {
  // The warm-up is often much slower than later runs, so a case that may be short gets another.
  if (this_team()->any(warm_up_seconds_ < 2 * kSampleSeconds))
    result_.runs_a_sample = runs_for_a_sample(time_runs(1));
}

RunResult Measurement::time_runs(std::uint64_t runs) const {
  Settings silent = case_.settings;
  silent.build.warning = silent.build.note = silent.solve.note = nullptr;
  const GraphMaker maker(silent);
  RunResult timings;
  for (std::uint64_t run = 0; run < runs; ++run) {
    const Ranked ranked = run_once(maker, silent, timings);
    if (ranked.ranking.residuals() != result_.residuals || ranked.top_hash() != top_hash_) {
      throw Error(
          "a repetition gave other ranks than the verified one; did the input or "
          "the free memory change?");
    }
  }
  return timings;
}

void Measurement::add(const RunResult& runs, std::uint64_t round) {
  for (const auto phase : kPhases) {
    std::vector<double>& samples = (result_.*phase).seconds;
    std::vector<double>& so_far = (round_.*phase).seconds;
    if (samples.size() == round) so_far.clear();
    so_far.insert(so_far.end(), (runs.*phase).seconds.begin(), (runs.*phase).seconds.end());
    samples.resize(round + 1);
    samples.back() = middle_mean(so_far);
  }
}

}  // namespace pagerank::cli
