// The check judges each list against the right ranks, and then searches for the causes of those
// that differ.
#include <fmt/ranges.h>

#include <cmath>

#include "base/src/fail.hpp"
#include "base/src/text.hpp"
#include "check/src/readings.hpp"
#include "check/src/search.hpp"
#include "solver/src/solution.hpp"

namespace pagerank {
namespace detail {
namespace {

/// With a wider tolerance than this, a part of a list's causes could pass for all of them.
constexpr double kExplainedWithin = 1e-5;
/// Each cause must get this many digits right that the right ranks get wrong.
constexpr double kDigitsForACause = 3;
/// If rounding may have moved the best score by more than this part, its digits tell little.
constexpr double kCoarseRounding = 1e-3;
constexpr std::size_t kMostBestCompared = 100;
constexpr std::size_t kFirstProbes = 24;

/// A Suspect is a list that differs, with what must be known of it once the right ranks are gone.
struct Suspect {
  Check* check;
  Search search;
  double digits_to_explain;
  std::optional<double> factor;
  double worst_score;
  double worst_rank;  // This is the right rank of the node that has the worst score.
};

/// The solver bounds the sum of all errors, and that whole sum may lie on the smallest rank.
Ranking solve_exactly(const Graph& graph, const CheckOptions& options) {
  const SolveOptions& given = options.solve;
  const double least_rank = (1 - given.beta) / static_cast<double>(graph.nodes());
  const double error = least_rank * options.within / 10;
  const double epsilon = std::max(error * (1 - given.beta), 1e-15);
  // After so many steps only rounding keeps the residual above epsilon.
  const double enough = std::log(epsilon / 2) / std::log(given.beta) + 50;
  return solve(graph, {.beta = given.beta,
                       .epsilon = epsilon,
                       .max_iterations = static_cast<std::uint64_t>(enough),
                       .iterations = given.iterations,
                       .accelerate = given.iterations == 0,
                       .personalization = given.personalization,
                       .start = given.start,
                       .progress = options.build.progress,
                       .dangling = given.dangling});
}

class ListJudge {
 public:
  ListJudge(const Graph& graph, const CheckOptions& options)
      : options_(options),
        ranking_(solve_exactly(graph, options)),
        ranks_(std::get<Column<double>>(RankingAccess::solution(ranking_).ranks)),
        best_(ranking_.top(kMostBestCompared)),
        nodes_(graph.nodes()) {}

  /// Fills in all of `check` but its causes.
  std::optional<Suspect> judge(const Listing& listing, Check& check) const {
    const double mean_rank = 1 / static_cast<double>(nodes_);
    check.verdict = Verdict::wrong;
    check.unknown_ids = listing.unknown_ids;
    if (listing.entries.empty()) {
      check.remarks.push_back(fmt::format("None of its ids is in the graph, whose first is {}.",
                                          excerpt(options_.id(0))));
      return std::nullopt;
    }
    const Comparison found =
        compare(listing, ranks_, options_.within, (1 - options_.solve.beta) * mean_rank);
    std::vector<Probe> probes =
        best_scores(listing, kMostBestCompared, found.scores_fit ? &ranks_ : nullptr);
    describe(found, probes, check);
    add_remarks(listing, found, check);
    // Scores that are all printed as 0 lie within their digits of any ranks.
    if (probes.empty() || probes[0].value == 0) return std::nullopt;
    if (found.fits() && unknown_ids_are_harmless(listing, mean_rank, options_.within)) {
      if (found.listed >= std::min(options_.top, nodes_)) check.verdict = Verdict::right;
      return std::nullopt;
    }
    if (found.scores_fit || found.not_finite != 0) return std::nullopt;
    probes.resize(std::min(probes.size(), kFirstProbes));
    probes.insert(probes.begin(), found.worst);
    const double tolerance = std::min(options_.within, kExplainedWithin);
    return Suspect{&check,
                   {listing, std::move(probes), tolerance, options_},
                   digits_to_explain(listing, ranks_, tolerance),
                   found.missing ? std::nullopt : common_factor(listing, ranks_, tolerance),
                   found.worst.value,
                   ranks_.get(found.worst.node)};
  }

 private:
  void describe(const Comparison& found, std::span<const Probe> best, Check& check) const {
    check.listed = found.listed;
    check.worst_error = found.worst_error;
    check.worst_node = found.worst.node;
    check.worst_id = options_.id(found.worst.node);
    check.few_digits =
        !best.empty() && best[0].rounding > kCoarseRounding * std::abs(best[0].value);
    check.best = std::min<std::uint64_t>(found.listed, best_.size());
    const double least_of_best = best_[check.best - 1].rank * (1 - options_.within);
    check.best_agreeing = std::ranges::count_if(
        best, [&](const Probe& probe) { return ranks_.get(probe.node) >= least_of_best; });
  }

  void add_remarks(const Listing& listing, const Comparison& found, Check& check) const {
    const auto remark = [&]<class... Args>(fmt::format_string<Args...> format, Args&&... args) {
      check.remarks.push_back(fmt::format(format, std::forward<Args>(args)...));
    };
    if (found.missing && found.scores_fit) {
      remark("Node {} is missing, although its rank of {:.6g} beats the lowest score.",
             excerpt(options_.id(found.missing->node)), ranks_.get(found.missing->node));
    }
    if (found.not_finite != 0) {
      remark("It has {} of nan or inf: look for a division by zero.",
             counted(found.not_finite, "score"));
    } else if (found.misfits != 0 && found.misfits <= listing.entries.size() / 20) {
      remark("All but {} of its {} scores are right.", found.misfits, listing.entries.size());
    }
    if (const std::uint64_t wanted = std::min(options_.top, nodes_); found.listed < wanted)
      remark("It lists {} where {} are wanted.", counted(found.listed, "node"), wanted);
    if (check.few_digits)
      remark("Its digits are too few to tell much: print six significant ones, as %.6e does.");
    if (listing.unknown_ids != 0) {
      const std::string& first = listing.first_unknown_id;
      remark("It has {} that the graph lacks{}.", counted(listing.unknown_ids, "id"),
             first.empty() ? "" : ", such as " + excerpt(first));
    }
    if (const std::uint64_t repeats = listing.entries.size() - found.listed; repeats != 0)
      remark("It has {} of a node that it has listed already.", counted(repeats, "further score"));
    if (listing.prose_lines != 0)
      remark("We passed over {} without an id and a score, which is no fault.",
             counted(listing.prose_lines, "line"));
  }

  const CheckOptions& options_;
  Ranking ranking_;
  const Column<double>& ranks_;
  std::vector<RankedNode> best_;
  std::uint64_t nodes_;
};

std::vector<Suspect> judge_all(const Graph& graph, std::span<const RankList> lists,
                               const CheckOptions& options, std::span<Check> checks) {
  const ListJudge judge(graph, options);
  Spool spool(options.build.work_dir);
  std::vector<Suspect> suspects;
  for (std::size_t index = 0; index < lists.size(); ++index) {
    tell(options.build.progress, "checking", index, lists.size());
    Listing listing;
    try {
      listing = read_listing(lists[index], graph.nodes(), options, spool);
    } catch (const Error& error) {
      checks[index].remarks.push_back(error.message(options.build.wording));
      continue;
    }
    if (auto suspect = judge.judge(listing, checks[index])) suspects.push_back(*std::move(suspect));
  }
  return suspects;
}

/// Returns false if the memory was too small for a part of the search.
bool search_all(Readings& readings, std::span<Suspect> suspects, const CheckOptions& options) {
  const auto is_open = [](const Suspect& suspect) {
    return suspect.digits_to_explain >= kDigitsForACause && !suspect.search.is_undecided();
  };
  std::size_t graphs = 0;
  return readings.for_each(
      [&](const Graph& graph, Faults reading) {
        ++graphs;
        for (std::size_t index = 0; index < suspects.size(); ++index) {
          if (!is_open(suspects[index])) continue;
          const std::string phase = fmt::format("looking for causes (round {}, list {} of {})",
                                                graphs, index + 1, suspects.size());
          suspects[index].search.try_graph(graph, reading, [&](auto step, auto steps) {
            tell(options.build.progress, phase, step, steps);
          });
        }
      },
      [&] { return std::ranges::any_of(suspects, is_open); });
}

void give_causes(const Suspect& suspect, const CheckOptions& options) {
  Check& check = *suspect.check;
  std::vector<Explanation> fitting = suspect.search.fitting();
  if (fitting.empty() && suspect.factor && !suspect.search.is_undecided())
    fitting.push_back({only(Fault::factor), {.factor = *suspect.factor}});
  const std::size_t causes = fitting.empty() ? 1 : fitting[0].faults.count();
  const bool tells_enough =
      suspect.digits_to_explain >= kDigitsForACause * static_cast<double>(causes);
  if (fitting.size() > 1 && tells_enough) {
    std::vector<std::string> rivals;
    for (const Explanation& rival : fitting) {
      std::string& names = rivals.emplace_back();
      for (const Cause& cause : causes_of(rival.faults, rival.values, options))
        names += (names.empty() ? "" : " with ") + cause.name;
    }
    check.remarks.push_back(
        fmt::format("Both {} would explain it: list more nodes or digits to tell them apart.",
                    fmt::join(rivals, " and ")));
  } else if (suspect.search.is_undecided() || !tells_enough) {
    check.remarks.emplace_back("It has too few scores or digits that differ to show a cause.");
  } else if (fitting.empty() || causes == 0) {
    check.remarks.push_back(fmt::format(
        "No known cause explains it. Node {} has {:.9g} instead of {:.9g}. To narrow it down, try "
        "a graph without dead ends, and one so small that you can follow each step by hand.",
        excerpt(check.worst_id), suspect.worst_score, suspect.worst_rank));
  } else {
    check.verdict = Verdict::explained;
    check.causes = causes_of(fitting[0].faults, fitting[0].values, options);
    if (fitting[0].omits)
      check.remarks.emplace_back(
          "It also lacks nodes that beat its lowest score: check how it sorts.");
  }
}

}  // namespace
}  // namespace detail

std::vector<Check> check_ranks(const Source& graph, std::span<const RankList> lists,
                               const CheckOptions& options) {
  using namespace detail;
  if (!(options.within >= 1e-12 && options.within < 1)) {
    fail<OptionError>(ABOUT("within") "within must be at least 1e-12 and below 1, not {}",
                      options.within);
  }
  const SolveOptions& solving = options.solve;
  check(SolveOptions{.beta = solving.beta});
  CheckOptions settled = options;
  Readings readings(graph, settled);
  settled.read.progress = options.build.progress;
  if (!settled.find) settled.find = [&](auto id) { return readings.right_graph().find(id); };
  if (!settled.id) settled.id = [&](Node node) { return readings.right_graph().id(node); };

  std::vector<Check> checks(lists.size());
  std::vector<Suspect> suspects = judge_all(readings.right_graph(), lists, settled, checks);
  const bool is_uniform =
      solving.personalization.empty() && solving.dangling.empty() && solving.start.empty();
  const bool searched_all = !is_uniform || search_all(readings, suspects, settled);
  for (const Suspect& suspect : suspects) {
    give_causes(suspect, settled);
    if (searched_all) continue;
    suspect.check->remarks.push_back(worded(
        "Some ways to misread the graph were not tried, as they need more " OPTION("--memory") ".",
        options.build.wording));
  }
  return checks;
}

}  // namespace pagerank
