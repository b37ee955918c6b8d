#include "bench/findings.hpp"

#include <fmt/ranges.h>

#include <map>
#include <set>

#include "bench/likeness.hpp"

namespace pagerank::cli {
namespace {

using Facets = std::set<std::string>;

/// A large cross product would bury the reader. The runs of the largest graphs are told first.
constexpr std::size_t kMostOfOneKind = 2;

bool generated(const Measurement* run) { return run->result().settings.input.empty(); }

/// Each answer comes with a label that tells its runs from the others.
using Labelled = std::vector<std::pair<std::string, Answer>>;

/// Returns a finding for each verdict, with the figures of the answers that share it.
std::vector<std::string> merged(const std::string& question, Labelled answers) {
  std::vector<std::string> findings;
  while (!answers.empty()) {
    const std::string verdict = answers.front().second.verdict;
    std::vector<std::string> figures;
    std::string remark;
    const std::size_t sharing = std::erase_if(answers, [&](const auto& entry) {
      const auto& [label, answer] = entry;
      if (answer.verdict != verdict) return false;
      if (figures.size() < kMostOfOneKind)
        figures.push_back(label.empty() ? answer.figures : "for " + label + ", " + answer.figures);
      if (!answer.remark.empty()) remark = " " + answer.remark;
      return true;
    });
    if (sharing > figures.size())
      figures.push_back(fmt::format("the table has {} more", sharing - figures.size()));
    findings.push_back(
        fmt::format("{} {}: {}.{}", question, verdict, fmt::join(figures, "; "), remark));
  }
  return findings;
}

class Findings {
 public:
  explicit Findings(std::span<const Measurement* const> runs) : runs_(runs.begin(), runs.end()) {
    // A wrong or unfinished answer has no time worth comparing.
    std::erase_if(runs_, [](const Measurement* run) {
      const RunResult& result = run->result();
      return !result.is_verified() || (!result.converged && result.settings.solve.iterations == 0);
    });
    if (runs_.size() < runs.size()) {
      said_.push_back(
          fmt::format("{} of {} runs did not converge or verify, and are left out here.",
                      runs.size() - runs_.size(), runs.size()));
    }
    std::ranges::stable_sort(runs_, std::greater(),
                             [](auto* run) { return run->result().counts.nodes; });
    for (const Measurement* run : runs_) {
      for (const auto& [name, value] : run->measured().facets()) values_[name].insert(value);
    }
  }

  std::vector<std::string> all() && {
    if (runs_.empty()) return said_;
    const Facets layout{"method", "blocks"};
    const Group first = groups(layout).front();
    const std::string label = label_of(first, {"graph", "method", "blocks"});
    said_.insert(said_.begin(),
                 fmt::format("In short{}: {}{}", label.empty() ? "" : ", for " + label,
                             in_short(first), stand_ins()));
    ask_of_sizes();
    ask("Does beta change the best nodes?", all_but({"graph", "seed"}), best_nodes_against_beta);
    ask("What do more blocks cost?", {"blocks"}, more_blocks);
    ask("Do blocks beat none?", layout, blocks_against_none);
    ask("Which costs more, building or the fastest solve?", {"method", "blocks", "kernel", "cache"},
        building_against_solving);
    ask("Which kernel is faster?", {"kernel", "blocks"}, plain_against_tuned);
    ask("Which is faster, a warm or a cold page cache?", {"cache", "blocks"}, cold_against_warm);
    ask("Does the same case take the same time twice?", {}, listed_twice);
    compare_graphs();
    suggest_commands();
    return said_;
  }

 private:
  /// Returns the groups of runs that differ in nothing but the facets that are `compared`.
  [[nodiscard]] std::vector<Group> groups(const Facets& compared) const {
    std::map<std::string, std::size_t> places;
    std::vector<Group> found;
    for (const Measurement* run : runs_) {
      const Settings& settings = run->result().settings;
      std::string key = compared.contains("graph") ? "" : settings.input + settings.like;
      for (const auto& [name, value] : run->measured().facets()) {
        if (!compared.contains(name)) key += '\n' + value;
      }
      const auto [place, is_new] = places.emplace(key, found.size());
      if (is_new) found.emplace_back();
      found[place->second].push_back(run);
    }
    return found;
  }

  /// Returns what tells the group from the others.
  [[nodiscard]] std::string label_of(const Group& group, const Facets& left_out) const {
    std::string label;
    for (const auto& [name, value] : group.front()->measured().facets()) {
      if (left_out.contains(name) || values_.at(name).size() == 1) continue;
      label += (label.empty() ? "" : "/") + value;
    }
    return label;
  }

  void ask(const char* question, const Facets& compared, Answer (*answer_of)(const Group&)) {
    Facets left_out = compared;
    // This answer names the method by itself.
    if (answer_of == more_blocks) left_out.insert("method");
    Labelled answers;
    for (const Group& group : groups(compared)) {
      const Answer answer = answer_of(group);
      if (!answer.verdict.empty()) answers.emplace_back(label_of(group, left_out), answer);
    }
    std::ranges::move(merged(question, answers), std::back_inserter(said_));
  }

  [[nodiscard]] Facets all_but(const Facets& left_out) const {
    Facets facets;
    for (const auto& [name, values] : values_) {
      if (!left_out.contains(name)) facets.insert(name);
    }
    return facets;
  }

  void ask_of_sizes() {
    const Facets compared{"graph", "method", "blocks"};
    std::set<std::string> sources;
    for (const Measurement* run : runs_) sources.insert(run->result().settings.source());
    Labelled answers;
    for (const Group& group : groups(compared)) {
      for (const std::string& source : sources) {
        Group sizes = group;
        std::erase_if(sizes, [&](auto* run) { return run->result().settings.source() != source; });
        const Answer answer = size_at_which_blocks_pay(sizes);
        const std::string others = label_of(group, compared);
        if (!answer.verdict.empty())
          answers.emplace_back(printable(source) + (others.empty() ? "" : "/" + others), answer);
      }
    }
    std::ranges::move(merged("At which size do blocks begin to pay?", answers),
                      std::back_inserter(said_));
  }

  struct Pair {
    const RunResult* synthetic;
    const RunResult* real;
    std::string label;
  };

  /// Pairs each synthetic graph with each real one, in the first settings that they share.
  [[nodiscard]] std::vector<Pair> pairs_of_graphs() const {
    const Facets compared{"graph", "seed", "route"};
    std::set<std::string> paired;
    std::vector<Pair> pairs;
    for (const Group& group : groups(compared)) {
      for (const Measurement* real : group) {
        for (const Measurement* synthetic : group) {
          if (generated(real) || !generated(synthetic)) continue;
          const std::string names =
              graph_label(synthetic->result().settings) + '\n' + real->result().settings.input;
          if (paired.insert(names).second)
            pairs.push_back({&synthetic->result(), &real->result(), label_of(group, compared)});
        }
      }
    }
    return pairs;
  }

  /// Says how well the largest synthetic graph of each kind stands in for each real one. Lifts come
  /// first.
  [[nodiscard]] std::string stand_ins() const {
    constexpr std::size_t kMostSentences = 4;
    std::set<std::string> told;
    std::string text;
    std::vector<Pair> pairs = pairs_of_graphs();
    std::ranges::stable_sort(
        pairs, {}, [](const Pair& pair) { return pair.synthetic->settings.like.empty(); });
    for (const auto& [synthetic, real, label] : pairs) {
      if (told.insert(synthetic->settings.source() + '\n' + real->settings.input).second &&
          told.size() <= kMostSentences)
        text += " " + standing_in(*synthetic, *real);
    }
    return text;
  }

  void compare_graphs() {
    Labelled answers;
    for (const auto& [synthetic, real, label] : pairs_of_graphs())
      answers.emplace_back(label, synthetic_against_real(*synthetic, *real));
    std::ranges::move(merged("Is a synthetic graph like a real one?", answers),
                      std::back_inserter(said_));
  }

  void suggest_commands() {
    const auto has_ranks_on_disk = [](auto* run) {
      return run->result().layout.ranks != Storage::memory;
    };
    if (std::ranges::any_of(runs_, has_ranks_on_disk)) return;
    const RunResult& largest = runs_.front()->result();
    const std::uint64_t cache = os::cache_size(3).value_or(0);
    const std::uint64_t rank_bytes = largest.counts.nodes * sizeof(double);
    if (4 * rank_bytes <= cache) {
      const std::uint64_t millions = std::max<std::uint64_t>(8, cache / 5'000'000 + 1);
      said_.push_back(fmt::format(
          "When do blocks save more time? When the ranks outgrow the L3 cache of {}, as in:\n"
          "bench_pagerank --N={}e6 --blocks=100 --method=block-stripe,unblocked --iterations=4",
          human_bytes(cache), millions));
    }
    if (values_.at("blocks").size() == 1) return;
    said_.emplace_back(
        "When do blocks save memory? Only with the ranks on disk, as in:\nbench_pagerank "
        "--N=4e6 --blocks=1,10,100 --method=block-stripe --storage=file --ranks=file "
        "--iterations=2");
  }

  Group runs_;
  // Each facet's name leads to all the values that it takes among the runs.
  std::map<std::string, std::set<std::string>> values_;
  std::vector<std::string> said_;
};

}  // namespace

std::vector<std::string> findings_of(std::span<const Measurement* const> runs) {
  return Findings(runs).all();
}

}  // namespace pagerank::cli
