#include "bench/likeness.hpp"

#include <fmt/ranges.h>

#include <map>
#include <numeric>
#include <set>

#include "bench/verdict.hpp"

namespace pagerank::cli {
namespace {

/// Two histograms are called alike if they have at least this part in common.
constexpr double kLeastOverlap = 0.9;
/// Two counts of iterations are called alike if the larger is at most so many times the smaller.
constexpr double kMostIterationRatio = 1.15;

/// Returns the part that two distributions have in common, from 0 to 1.
double overlap(const Histogram& one, const Histogram& other) {
  const double one_total = std::accumulate(one.begin(), one.end(), 0.0);
  const double other_total = std::accumulate(other.begin(), other.end(), 0.0);
  double common = 0;
  for (std::size_t entry = 0; entry < std::min(one.size(), other.size()); ++entry) {
    common += std::min(static_cast<double>(one[entry]) / one_total,
                       static_cast<double>(other[entry]) / other_total);
  }
  return common;
}

Contender an_edge_of(const RunResult& run) {
  Contender edge{"an edge of " + graph_label(run.settings), run.solve};
  const auto visits = static_cast<double>(run.counts.edges * run.residuals.size());
  for (double& seconds : edge.samples.seconds) seconds /= std::max(visits, 1.0);
  return edge;
}

/// Returns the best node's rank, as a multiple of the mean.
double lead_of(const RunResult& run) {
  return run.best.front().rank * static_cast<double>(run.counts.nodes);
}

/// Returns the entry that holds the median.
std::size_t middle_of(const Histogram& histogram) {
  const std::uint64_t total = std::reduce(histogram.begin(), histogram.end());
  std::size_t entry = 0;
  for (std::uint64_t passed = 0; entry < histogram.size(); ++entry) {
    if (2 * (passed += histogram[entry]) >= total) break;
  }
  return entry;
}

/// Links grow with a graph, so their length is told apart from what a stand-in must match.
const char* links_in_words(const Histogram& synthetic, const Histogram& real) {
  if (middle_of(synthetic) > middle_of(real) + 1) return " Its links are longer.";
  return middle_of(synthetic) + 1 < middle_of(real) ? " Its links are shorter." : "";
}

std::string listed_in_words(std::span<const std::string> items) {
  if (items.size() == 1) return items[0];
  return fmt::format("{} and {}", fmt::join(items.first(items.size() - 1), ", "), items.back());
}

/// The copies of a lift's node tie, and rounding decides their order. So they count as one.
std::string node_behind(const TopEntry& entry, const Settings& settings) {
  if (settings.like.empty()) return entry.id.as_json();
  return std::to_string(parse_whole_number(entry.id.as_text()).value_or(0) %
                        settings.original_nodes);
}

}  // namespace

Answer synthetic_against_real(const RunResult& synthetic, const RunResult& real) {
  Answer answer = race(an_edge_of(synthetic), an_edge_of(real), "Its edges are cheaper",
                       "Its edges cost more", "Its edges cost the same");
  if (real.settings.solve.iterations == 0) {
    answer.figures +=
        fmt::format(". It takes {} and the real graph {}",
                    counted(synthetic.residuals.size(), "iteration"), real.residuals.size());
  }
  if (!real.best.empty()) {
    answer.figures += fmt::format(
        ". Its best node has {:.0f} times the mean rank, and the real graph's {:.0f} times",
        lead_of(synthetic), lead_of(real));
  }
  return answer;
}

std::string standing_in(const RunResult& synthetic, const RunResult& real) {
  std::vector<std::string> alike;
  std::vector<std::string> unlike;
  const auto sort_in = [&](bool is_alike, std::string what) {
    (is_alike ? alike : unlike).push_back(std::move(what));
  };
  const std::size_t own = synthetic.residuals.size();
  const std::size_t wanted = real.residuals.size();
  if (real.settings.solve.iterations == 0) {
    sort_in(static_cast<double>(std::max(own, wanted)) <=
                kMostIterationRatio * static_cast<double>(std::min(own, wanted)),
            fmt::format("iterations ({} against {})", own, wanted));
  }
  const Histograms& one = synthetic.census.histograms;
  const Histograms& other = real.census.histograms;
  sort_in(overlap(one.out_degree, other.out_degree) >= kLeastOverlap, "out-degrees");
  sort_in(overlap(one.in_degree, other.in_degree) >= kLeastOverlap, "in-degrees");
  // The few highest ranks matter most, so they must reach about as far too.
  const Histogram& ranks = synthetic.census.ranks;
  sort_in(overlap(ranks, real.census.ranks) >= kLeastOverlap &&
              std::abs(std::ssize(ranks) - std::ssize(real.census.ranks)) <= 1,
          "spread of ranks");
  const char* how_well = unlike.empty() ? "a close" : alike.size() >= 2 ? "a partial" : "a poor";
  return fmt::format("{} is {} stand-in for {}: they {}{}{}.{}", graph_label(synthetic.settings),
                     how_well, graph_label(real.settings),
                     alike.empty() ? "" : "are alike in their " + listed_in_words(alike),
                     alike.empty() || unlike.empty() ? "" : ", but ",
                     unlike.empty() ? "" : "differ in their " + listed_in_words(unlike),
                     links_in_words(one.link_length, other.link_length));
}

std::vector<const RunResult*> one_for_each_beta(const Group& group) {
  std::map<double, const RunResult*> by_beta;
  for (const Measurement* measurement : group) {
    const RunResult& run = measurement->result();
    const RunResult*& kept = by_beta[run.settings.solve.beta];
    if (kept == nullptr || run.error_bound() < kept->error_bound()) kept = &run;
  }
  std::vector<const RunResult*> runs;
  runs.reserve(by_beta.size());
  for (const auto& [beta, run] : by_beta) runs.push_back(run);
  return runs;
}

Answer best_nodes_against_beta(const Group& group) {
  const std::vector<const RunResult*> runs = one_for_each_beta(group);
  const RunResult& low = *runs.front();
  const RunResult& high = *runs.back();
  if (runs.size() < 2 || low.best.empty()) return {};
  std::multiset<std::string> not_found;
  for (const TopEntry& entry : low.best) not_found.insert(node_behind(entry, low.settings));
  std::size_t in_place = 0;
  for (std::size_t place = 0; place < high.best.size(); ++place) {
    const std::string node = node_behind(high.best[place], high.settings);
    if (const auto found = not_found.find(node); found != not_found.end()) not_found.erase(found);
    in_place += node == node_behind(low.best[place], low.settings) ? 1 : 0;
  }
  const std::size_t count = low.best.size();
  std::string figures = fmt::format(
      "from beta {} to {}, {} of the best {} stay among them, and {} in their place",
      low.settings.solve.beta, high.settings.solve.beta, count - not_found.size(), count, in_place);
  if (low.settings.solve.iterations == 0) {
    figures += fmt::format(", while the iterations go from {} to {}", low.residuals.size(),
                           high.residuals.size());
  }
  return {in_place == count               ? "No"
          : not_found.empty()             ? "Only their order"
          : 5 * not_found.size() <= count ? "A little"
                                          : "Yes",
          figures};
}

}  // namespace pagerank::cli
