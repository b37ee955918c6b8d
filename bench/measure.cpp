#include "bench/measure.hpp"

#include <ctime>

#include "base/src/fail.hpp"
#include "base/src/machine.hpp"

namespace pagerank::cli {
namespace {

struct Ranked {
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

Ranked run_once(const Settings& settings, detail::Team& team, RunResult& timings) {
  const double cpu_before = thread_cpu_seconds();
  const Graph graph = timed(timings.build, team, [&] { return build_graph(settings, team); });
  Ranking ranking = timed_solve(graph, settings.solve, timings);
  auto top = timed(timings.top_k, team, [&] { return ranking.top(settings.top); });
  timings.main_thread_cpu.seconds.push_back(thread_cpu_seconds() - cpu_before);
  return {std::move(ranking), std::move(top)};
}

}  // namespace

std::vector<TopEntry> Measurement::warm_up(detail::Team& team) {
  result_.settings = case_.settings;
  detail::reset_peak_resident_bytes();
  RunResult untimed;
  const Ranked ranked = run_once(case_.settings, team, untimed);
  result_.peak_rss_bytes = peak_rss(team);
  result_.describe(ranked.ranking);
  result_.verification = ranked.ranking.verify(case_.settings.solve.progress);
  top_hash_ = ranked.top_hash();
  const detail::Labels& labels = detail::RankingAccess::solution(ranked.ranking).matrix->labels;
  std::vector<TopEntry> top;
  top.reserve(ranked.top.size());
  for (const auto& [node, rank] : ranked.top) top.push_back({labels.id(node), rank});
  if (!top.empty()) result_.top_rank = top.front().rank;
  return top;
}

RunResult Measurement::sample(detail::Team& team) const {
  Settings silent = case_.settings;
  silent.build.note = silent.solve.note = nullptr;
  RunResult timings;
  const Ranked ranked = run_once(silent, team, timings);
  if (ranked.ranking.residuals() != result_.residuals || ranked.top_hash() != top_hash_) {
    detail::fail<Error>(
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
