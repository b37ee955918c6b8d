#include "check/src/search.hpp"

#include <cmath>

namespace pagerank::detail {
namespace {

/// So many steps are enough for beta 0.99, and the work on the series grows with their square.
constexpr std::uint64_t kMostSearchedSteps = 2500;
/// A listing that needs more candidates or trials than these tells too little apart to be worth the
/// memory and the time.
constexpr std::size_t kMostCandidates = 30'000;
constexpr int kMostTrials = 24;

/// Returns each N that a program may take: the right one, the largest id, and one more than that.
std::vector<std::uint64_t> node_counts_of(const Graph& graph) {
  std::vector<std::uint64_t> counts{graph.nodes()};
  const std::uint64_t largest_id = graph.named() ? 0 : graph.number(graph.nodes() - 1);
  for (const std::uint64_t count : {largest_id, largest_id + 1}) {
    if (count > graph.nodes() && count <= kMaxNodes) counts.push_back(count);
  }
  return counts;
}

/// Returns the faults and the N of each convention.
std::vector<std::pair<Faults, std::uint64_t>> conventions_for(const Graph& graph) {
  std::vector<std::pair<Faults, std::uint64_t>> all;
  for (const std::uint64_t count : node_counts_of(graph)) {
    const Faults by_count = count == graph.nodes() ? Faults() : only(Fault::unused_ids);
    for (const Faults by_dead_ends :
         {Faults(), only(Fault::dead_ends_leak), only(Fault::dead_ends_loop)}) {
      all.emplace_back(by_count | by_dead_ends, count);
      all.emplace_back(by_count | by_dead_ends | only(Fault::scaled_to_n), count);
    }
  }
  return all;
}

template <class Candidates>
std::uint64_t most_steps_of(const Candidates& candidates) {
  std::uint64_t most = 0;
  for (const auto& candidate : candidates) most = std::max<std::uint64_t>(most, candidate.steps);
  return most;
}

}  // namespace

Search::Search(Listing listing, std::vector<Probe> probes, double tolerance,
               const CheckOptions& options)
    : listing_(std::move(listing)),
      probes_(std::move(probes)),
      tolerance_(tolerance),
      options_(&options) {}

std::uint64_t Search::steps_to_converge(double beta) const {
  // The error shrinks by beta in each step. It may lie on a few nodes, so there is a margin.
  const double steps = std::ceil(std::log(tolerance_ / 1000) / std::log(beta));
  return static_cast<std::uint64_t>(std::clamp<double>(steps, 1, kMostSearchedSteps));
}

std::vector<Search::Candidate> Search::iterations_to_try(bool any_beta) const {
  const SolveOptions& right = options_->solve;
  std::vector<double> betas{right.beta};
  // A free fit would pass other causes off as a beta of 0.84989, so it has two decimals.
  for (int hundredths = 1; any_beta && hundredths < 100; ++hundredths) {
    if (hundredths / 100.0 != right.beta) betas.push_back(hundredths / 100.0);
  }
  std::vector<Candidate> all;
  for (const double beta : betas) {
    const Faults by_beta = beta == right.beta ? Faults() : only(Fault::beta);
    const std::uint64_t last = steps_to_converge(beta);
    const std::uint64_t wanted = right.iterations != 0 ? std::min(right.iterations, last) : last;
    for (std::uint32_t steps = 1; steps <= last; ++steps)
      all.push_back({steps == wanted ? by_beta : by_beta | only(Fault::steps), beta, steps});
  }
  return all;
}

bool Search::is_covered(const Candidate& candidate) const {
  return std::ranges::any_of(fitting_, [&](const Explanation& explanation) {
    return explanation.covers({candidate.faults, {}, candidate.omits});
  });
}

void Search::narrow(Family& family, const Trace& trace) const {
  for (const Trace::AtNode& node : trace.nodes) {
    if (family.candidates.empty()) break;
    const Series walk = family.convention.walk_at(node, most_steps_of(family.candidates));
    Iterates iterates(walk, NAN);
    for (Candidate& candidate : family.candidates) {
      if (iterates.beta() != candidate.beta) iterates = {walk, candidate.beta};
      const double misfit = node.probe.misfit(iterates.after(candidate.steps), tolerance_);
      if (node.probe.is_ceiling) {
        candidate.omits = candidate.omits || misfit > 1;
      } else {
        candidate.misfit = std::max(candidate.misfit, misfit);
      }
    }
    std::erase_if(family.candidates, [](const Candidate& one) { return one.misfit > 1; });
  }
  family.candidates.shrink_to_fit();
}

/// Returns the families that have a candidate which fits all probes.
std::vector<Search::Family> Search::screen(const Graph& graph, Faults reading,
                                           const Tick& tick) const {
  // A misread graph is combined with other faults only if the misreading is about repeated edges.
  // Other misreadings come from libraries, which get the rest right.
  const bool combines = reading.none() || has(reading, Fault::duplicates_merged) ||
                        has(reading, Fault::duplicates_counted);
  const std::vector<Candidate> iterations = iterations_to_try(combines);
  const std::uint64_t steps = most_steps_of(iterations);
  const Trace trace = trace_walk(graph, probes_, steps, tick);
  std::vector<Family> families;
  std::size_t candidates = 0;
  for (const auto& [faults, nodes] : conventions_for(graph)) {
    const double mean_rank =
        has(faults, Fault::scaled_to_n) ? 1 : 1 / static_cast<double>(graph.nodes());
    if ((faults.any() && !combines) || !unknown_ids_are_harmless(listing_, mean_rank, tolerance_))
      continue;
    Family family{{faults | reading, nodes, graph, trace.on_dead_ends, steps}, iterations};
    for (Candidate& candidate : family.candidates) candidate.faults |= faults | reading;
    narrow(family, trace);
    candidates += family.candidates.size();
    if (!family.candidates.empty()) families.push_back(std::move(family));
    if (candidates > kMostCandidates) break;
  }
  return families;
}

void Search::try_graph(const Graph& graph, Faults reading, const Tick& tick) {
  std::vector<Family> families = screen(graph, reading, tick);
  const auto simplicity = [](const Candidate& one) {
    return std::tuple(one.omits, one.faults.count(), one.misfit);
  };
  for (int trial = 0; !is_undecided(); ++trial) {
    std::size_t candidates = 0;
    std::uint64_t steps = 0;
    for (Family& family : families) {
      candidates += family.candidates.size();
      std::erase_if(family.candidates, [&](const Candidate& one) { return is_covered(one); });
      steps = std::max(steps, most_steps_of(family.candidates));
    }
    std::erase_if(families, [](const Family& family) { return family.candidates.empty(); });
    gave_up_ = candidates > kMostCandidates || (trial == kMostTrials && !families.empty());
    if (families.empty() || gave_up_) return;

    Family& family = *std::ranges::min_element(families, {}, [&](const Family& each) {
      return simplicity(std::ranges::min(each.candidates, {}, simplicity));
    });
    const auto simplest = std::ranges::min_element(family.candidates, {}, simplicity);
    const Candidate tried = *simplest;
    family.candidates.erase(simplest);
    const Comparison found =
        compare(listing_, family.convention.ranks(tried.beta, tried.steps, tick), tolerance_);
    const Explanation explanation{tried.faults,
                                  {tried.beta, family.convention.counted_nodes, tried.steps},
                                  found.missing.has_value()};
    if (found.scores_fit && !is_covered({.faults = tried.faults, .omits = explanation.omits})) {
      std::erase_if(fitting_, [&](const Explanation& other) { return explanation.covers(other); });
      fitting_.push_back(explanation);
    }
    if (found.fits()) continue;
    probes_.push_back(found.scores_fit ? found.missing.value_or(found.worst) : found.worst);
    const Trace trace = trace_walk(graph, std::span(probes_).last(1), steps, tick);
    for (Family& each : families) narrow(each, trace);
  }
}

}  // namespace pagerank::detail
