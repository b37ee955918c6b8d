#include "bench/measure.hpp"

#include <ctime>

namespace pagerank::cli {
namespace {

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

Ranked run_once(const Settings& settings, RunResult& timings) {
  const double cpu_before = thread_cpu_seconds();
  const Graph graph = timed(timings.build, [&] { return build_graph(settings); });
  Ranking ranking = timed_solve(graph, settings.solve, timings);
  auto top = timed(timings.top_k, [&] { return ranking.top(settings.top); });
  timings.main_thread_cpu.seconds.push_back(thread_cpu_seconds() - cpu_before);
  return {graph, std::move(ranking), std::move(top)};
}

}  // namespace

std::vector<TopEntry> Measurement::warm_up() {
  result_.settings = case_.settings;
  reset_peak_rss();
  RunResult untimed;
  const Ranked ranked = run_once(case_.settings, untimed);
  if (const auto peak = peak_rss()) result_.peak_rss_bytes = peak;
  result_.describe(ranked.graph, ranked.ranking);
  result_.verification = ranked.ranking.verify(case_.settings.solve.progress);
  top_hash_ = ranked.top_hash();
  std::vector<TopEntry> top;
  top.reserve(ranked.top.size());
  for (const auto& [node, rank] : ranked.top) top.push_back({ranked.graph.id(node), rank});
  if (!top.empty()) result_.top_rank = top.front().rank;
  return top;
}

RunResult Measurement::sample() const {
  Settings silent = case_.settings;
  silent.build.warning = silent.build.note = silent.solve.note = nullptr;
  RunResult timings;
  const Ranked ranked = run_once(silent, timings);
  if (ranked.ranking.residuals() != result_.residuals || ranked.top_hash() != top_hash_) {
    throw Error(
        "a repetition gave other ranks than the verified one; did the input or "
        "the free memory change?");
  }
  return timings;
}

void Measurement::add(const RunResult& sample) {
  for (Samples RunResult::*phase : {&RunResult::build, &RunResult::solve, &RunResult::top_k,
                                    &RunResult::communication, &RunResult::main_thread_cpu}) {
    (result_.*phase).seconds.push_back((sample.*phase).seconds.front());
  }
}

}  // namespace pagerank::cli
