#include "bench/findings.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <set>

#include "bench/verdict.hpp"
#include "cli/shared/caveats.hpp"

namespace pagerank::cli {
namespace {

using Group = std::vector<const Measurement*>;
using Facets = std::set<std::string>;

/// A large cross product would bury the reader. The runs of the largest graphs are told first.
constexpr std::size_t kMostOfOneKind = 4;

double solve_seconds(const Measurement* run) { return run->result().solve.median(); }
Method method_of(const Measurement* run) { return run->result().settings.build.method; }
bool generated(const Measurement* run) { return run->result().settings.input.empty(); }

/// With what makes its time unlike the others'.
Contender solving(std::string name, const Measurement* run) {
  for (const Caveat& caveat : caveats_of(run->result())) {
    if (!caveat.brief.empty()) name += ", " + caveat.brief;
  }
  return {name, run->result().solve};
}

std::string blocks_of(const Measurement* run) {
  return fmt::format("{} block{}", run->result().blocks, run->result().blocks == 1 ? "" : "s");
}

std::string trend(std::uint64_t from, std::uint64_t to) {
  if (std::max(from, to) <= std::min(from, to) + from / 10) return "stays near " + human_bytes(to);
  return fmt::format("{} from {} to {}", to > from ? "rises" : "falls", human_bytes(from),
                     human_bytes(to));
}

/// Empty if the group does not bear on the question.
using Question = std::string (*)(const Group& group);

std::string generation_against_iteration(const Group& group) {
  const RunResult& run = std::ranges::min(group, {}, solve_seconds)->result();
  const char* making = run.settings.input.empty() ? "generating" : "reading";
  const auto iterations = static_cast<double>(run.residuals.size());
  const double worth = std::round(run.build.median() / run.solve.median() * iterations);
  return fmt::format("{}{}. {} the graph costs {}, and the solve {} {}.",
                     group.size() > 1 ? "in the fastest run, " : "",
                     contrast({making, run.build}, {"iterating", run.solve}),
                     run.settings.input.empty() ? "Generating" : "Reading",
                     worth < 1    ? "less than one iteration"
                     : worth == 1 ? "as much as one iteration"
                                  : fmt::format("as much as {:.0f} iterations", worth),
                     run.settings.solve.iterations == 0 ? "takes" : "was told to stop after",
                     iterations);
}

std::string more_blocks(const Group& group) {
  const auto [fewest, most] =
      std::ranges::minmax(group, {}, [](const Measurement* run) { return run->result().blocks; });
  const RunResult& few = fewest->result();
  const RunResult& many = most->result();
  if (few.blocks == many.blocks) return {};
  std::string text = contrast(solving("solving with " + blocks_of(fewest), fewest),
                              solving("solving with " + blocks_of(most), most));
  const Measurement* best = std::ranges::min(group, {}, solve_seconds);
  if (differ(best->result().solve, few.solve) && differ(best->result().solve, many.solve)) {
    text +=
        fmt::format(", and {} beat both ({})", blocks_of(best), human_seconds(solve_seconds(best)));
  }
  text += fmt::format(". From {} to {}, what an iteration reads {}", few.blocks, blocks_of(most),
                      trend(few.bytes_read_per_sweep(), many.bytes_read_per_sweep()));
  if (few.peak_rss_bytes && many.peak_rss_bytes)
    text += ", and peak memory " + trend(*few.peak_rss_bytes, *many.peak_rss_bytes);
  return text + ".";
}

/// The fastest run that passes `wanted`, or null.
template <class Wanted>
const Measurement* fastest(Group group, Wanted wanted) {
  std::erase_if(group, [&](const Measurement* run) { return !wanted(run); });
  return group.empty() ? nullptr : std::ranges::min(group, {}, solve_seconds);
}

std::string blocks_against_none(const Group& group) {
  const auto by = [&](Method method) {
    return fastest(group, [&](auto* run) {
      return method_of(run) == method && (method == Method::unblocked || run->result().blocks > 1);
    });
  };
  const Measurement* striped = by(Method::block_stripe);
  const Measurement* unblocked = by(Method::unblocked);
  if (striped == nullptr || unblocked == nullptr) return {};
  return fmt::format("in the solve, {}. In the build, {}.",
                     contrast(solving("block-stripe with " + blocks_of(striped), striped),
                              solving("unblocked", unblocked)),
                     contrast({"block-stripe", striped->result().build},
                              {"unblocked", unblocked->result().build}));
}

/// Compares the fastest run that has `kOption` at its default with its twin that has not.
template <auto kOption>
std::string one_against_the_other(const Group& group) {
  const auto value = [](const Measurement* run) { return run->result().settings.build.*kOption; };
  const auto* one =
      fastest(group, [&](auto* run) { return value(run) == BuildOptions{}.*kOption; });
  if (one == nullptr) return {};
  const auto* other = fastest(group, [&](auto* run) {
    return value(run) != value(one) && run->result().blocks == one->result().blocks;
  });
  if (other == nullptr) return {};
  return fmt::format(
      "with {}, {}.", blocks_of(one),
      contrast(solving(name_of(value(one)), one), solving(name_of(value(other)), other)));
}

std::string listed_twice(const Group& group) {
  if (group.size() < 2) return {};
  return contrast(solving("the first", group[0]), solving("the second", group[1])) + ".";
}

class Findings {
 public:
  explicit Findings(std::span<const Measurement* const> runs) : runs_(runs.begin(), runs.end()) {
    // A wrong or unfinished answer has no time worth comparing.
    std::erase_if(runs_, [](const Measurement* run) {
      const RunResult& result = run->result();
      return !result.verification.value_or(Verification{}).verified ||
             (!result.converged && result.settings.solve.iterations == 0);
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
    ask("Generation against iteration", {"method", "blocks", "kernel", "cache"},
        generation_against_iteration);
    ask("More blocks", {"blocks"}, more_blocks, "method");
    ask("Blocks against none", {"method", "blocks"}, blocks_against_none);
    ask("Plain against tuned", {"kernel", "blocks"}, one_against_the_other<&BuildOptions::kernel>);
    ask("Cold against warm", {"cache", "blocks"}, one_against_the_other<&BuildOptions::cache>);
    ask("The same case twice", {}, listed_twice);
    synthetic_against_real();
    suggest_commands();
    return said_;
  }

 private:
  /// Runs that differ in nothing but the facets that are `compared`.
  [[nodiscard]] std::vector<Group> groups(const Facets& compared) const {
    std::map<std::string, std::size_t> places;
    std::vector<Group> found;
    for (const Measurement* run : runs_) {
      std::string key = compared.contains("graph") ? "" : run->result().settings.input;
      for (const auto& [name, value] : run->measured().facets()) {
        if (!compared.contains(name)) key += '\n' + value;
      }
      const auto [place, is_new] = places.emplace(key, found.size());
      if (is_new) found.emplace_back();
      found[place->second].push_back(run);
    }
    return found;
  }

  /// Names the group by what tells it from the others, and by the facet `always`.
  [[nodiscard]] std::string titled(const char* title, const Group& group, const Facets& compared,
                                   const std::string& always = {}) const {
    std::string label;
    for (const auto& [name, value] : group.front()->measured().facets()) {
      if (compared.contains(name) || (values_.at(name).size() == 1 && name != always)) continue;
      label += (label.empty() ? "" : ", ") + value;
    }
    return label.empty() ? fmt::format("{}: ", title) : fmt::format("{} ({}): ", title, label);
  }

  void ask(const char* title, const Facets& compared, Question question,
           const std::string& always = {}) {
    std::size_t answers = 0;
    for (const Group& group : groups(compared)) {
      const std::string answer = question(group);
      if (answer.empty() || ++answers > kMostOfOneKind) continue;
      said_.push_back(titled(title, group, compared, always) + answer);
    }
    if (answers <= kMostOfOneKind) return;
    said_.back() += fmt::format(" The table has {} more of this kind.", answers - kMostOfOneKind);
  }

  void synthetic_against_real() {
    const Facets compared{"graph", "seed", "route"};
    std::set<std::string> told;
    for (const Group& group : groups(compared)) {
      for (const Measurement* real : group) {
        for (const Measurement* synthetic : group) {
          if (generated(real) || !generated(synthetic) || told.size() == kMostOfOneKind) continue;
          const std::string pair =
              graph_label(synthetic->result().settings) + '\n' + real->result().settings.input;
          if (!told.insert(pair).second) continue;
          said_.push_back(titled("Synthetic against real", group, compared) +
                          compare_graphs(synthetic->result(), real->result()));
        }
      }
    }
  }

  static std::string compare_graphs(const RunResult& synthetic, const RunResult& real) {
    const auto an_edge = [](const RunResult& run) {
      Contender edge{"an edge of " + graph_label(run.settings), run.solve};
      const auto visits = static_cast<double>(run.counts.edges * run.residuals.size());
      for (double& seconds : edge.samples.seconds) seconds /= std::max(visits, 1.0);
      return edge;
    };
    const auto lead = [](const RunResult& run) {
      return run.top_rank * static_cast<double>(run.counts.nodes);
    };
    std::string text =
        fmt::format("in an iteration, {}.", contrast(an_edge(synthetic), an_edge(real)));
    if (real.settings.solve.iterations == 0) {
      text += fmt::format(" The synthetic graph takes {} iterations and the real one {}.",
                          synthetic.residuals.size(), real.residuals.size());
    }
    if (real.top_rank == 0) return text;
    return text + fmt::format(
                      " The best node has {:.0f} times the mean rank in the synthetic graph, and "
                      "{:.0f} times in the real one.",
                      lead(synthetic), lead(real));
  }

  void suggest_commands() {
    const auto with_ranks = [&](Storage place) {
      return std::ranges::all_of(runs_,
                                 [&](auto* run) { return run->result().layout.ranks == place; });
    };
    if (!with_ranks(Storage::memory)) return;
    const RunResult& largest = runs_.front()->result();
    const std::uint64_t cache = os::cache_size(3).value_or(0);
    const std::uint64_t rank_bytes = largest.counts.nodes * sizeof(double);
    const std::uint64_t all_bytes = 4 * rank_bytes + 4 * largest.counts.edges;
    if (4 * rank_bytes <= cache) {
      const std::uint64_t millions = std::max<std::uint64_t>(8, cache / 5'000'000 + 1);
      said_.push_back(fmt::format(
          "{} the processor's L3 cache ({} of {}), so blocks can only save misses in its smaller "
          "caches. To see them save trips to main memory, run:\n"
          "bench_pagerank --N={}e6 --blocks=100 --method=block-stripe,unblocked --iterations=4",
          all_bytes <= cache ? "Everything fits" : "The ranks fit",
          human_bytes(all_bytes <= cache ? all_bytes : 4 * rank_bytes), human_bytes(cache),
          millions));
    }
    if (values_.at("blocks").size() == 1) return;
    said_.emplace_back(
        "Blocks save memory only when the ranks are on disk. To see that, run:\nbench_pagerank "
        "--N=4e6 --blocks=1,10,100 --method=block-stripe --storage=file --ranks=file "
        "--iterations=2");
  }

  Group runs_;
  std::map<std::string, std::set<std::string>> values_;  // Of each facet.
  std::vector<std::string> said_;
};

}  // namespace

std::vector<std::string> findings_of(std::span<const Measurement* const> runs) {
  return Findings(runs).all();
}

}  // namespace pagerank::cli
