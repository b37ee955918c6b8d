#include "bench/measure.hpp"

#include "graph/src/base/fail.hpp"
#include "graph/src/base/machine.hpp"

namespace pagerank::cli {

Measurement::Measurement(const Case& measured, Process& process) : process_(process) {
  result_.settings = measured.settings;
  silent_settings_ = measured.settings;
  silent_settings_.build.note = silent_settings_.solve.note = nullptr;
}

Measurement::Outcome Measurement::run_once(const Settings& settings, RunResult& timings) {
  detail::Team& team = process_.team;
  const Graph graph = timed(timings.build, team, [&] { return build_graph(settings, team); });
  Ranking ranking = timed_solve(graph, settings.solve, timings);
  auto top = timed(timings.top_k, team, [&] { return ranking.top(settings.top); });
  return {std::move(ranking), std::move(top)};
}

void Measurement::warm_up() {
  detail::reset_peak_resident_bytes();
  RunResult untimed;
  const Outcome outcome = run_once(result_.settings, untimed);
  result_.peak_rss_bytes = peak_rss(process_.team);
  result_.describe(outcome.ranking);
  result_.verification = outcome.ranking.verify(result_.settings.solve.progress);
  const detail::Labels& labels = detail::RankingAccess::solution(outcome.ranking).matrix->labels;
  result_.top.reserve(outcome.top.size());
  for (const auto& [node, rank] : outcome.top) result_.top.push_back({labels.id(node), rank});
}

double Measurement::repeat() {
  const Outcome outcome = run_once(silent_settings_, result_);
  const bool same =
      outcome.ranking.residuals() == result_.residuals &&
      std::ranges::equal(outcome.top, result_.top, {}, &RankedNode::rank, &TopEntry::rank);
  if (!same) {
    detail::fail<Error>(
        "a repetition gave other ranks than the verified one; did the input or "
        "the free memory change?");
  }
  return result_.build.seconds.back() + result_.solve.seconds.back() + result_.top_k.seconds.back();
}

}  // namespace pagerank::cli
