#include "check/src/causes.hpp"

#include <fmt/format.h>

#include <array>

#include "base/src/text.hpp"
#include "base/src/wording.hpp"

namespace pagerank::detail {
namespace {

struct CauseEntry {
  const char* name;
  /// The sentence says what happened, what to change, and how to get the same from us.
  const char* sentence;
};

#define NO_OPTION " (no option of ours imitates this)."
#define SWITCHED_BY(flag) " (" OPTION(flag) " switches between the two)."
#define SAME_WITH(flag) " (we do the same with " OPTION(flag) ")."

/// The entries are in the order of Fault.
constexpr std::array<CauseEntry, Faults().size()> kCauseTable{{
    {"reversed",
     "Rank flows the other way along each edge: swap source and target, or transpose the "
     "matrix" SWITCHED_BY("--reverse")},
    {"undirected",
     "Each edge leads both ways: follow it only from its source to its target" SAME_WITH(
         "--undirected")},
    {"undirected",
     "Each edge leads only one way: add its opposite too" SWITCHED_BY("--undirected")},
    {"weights",
     "The weights are ignored: share a node's rank in proportion to them" SWITCHED_BY("--weights")},
    {"weights",
     "The edges are weighted: share a node's rank equally instead" SAME_WITH("--weights")},
    {"duplicates",
     "A repeated edge counts only once: count it each time" SAME_WITH("--duplicates=merge")},
    {"duplicates",
     "A repeated edge counts each time: keep only one of each" SAME_WITH("--duplicates=count")},
    {"beta",
     "The chance of following a link is {value}: make it {beta}" SAME_WITH("--beta={value}")},
    {"dead-ends-leak",
     "The rank of nodes without out-links is lost: in each step, share it among all "
     "nodes" NO_OPTION},
    {"dead-ends-loop",
     "Nodes without out-links keep their rank, as if they linked to themselves: in each step, "
     "share it among all nodes" NO_OPTION},
    {"unused-ids",
     "Ids that no edge uses count as nodes, so that N is {value}: count only the ids that occur "
     "(we do the same if " OPTION("--nodes") " names a list of all ids)."},
    {"scaled-to-n", "The ranks are scaled to sum to N instead of 1: divide each by N" NO_OPTION},
    {"steps", "The iteration stopped after {steps}: {goal}" SAME_WITH("--iterations={value}")},
    {"factor",
     "Every score is {value:.5g} times the right one, for no reason that we know: look for rank "
     "that is lost or added in each step, and for a wrong N" NO_OPTION},
}};

#undef NO_OPTION
#undef SWITCHED_BY
#undef SAME_WITH

std::optional<double> value_of(Fault fault, const FaultValues& values) {
  if (fault == Fault::beta) return values.beta;
  if (fault == Fault::unused_ids) return static_cast<double>(values.counted_nodes);
  if (fault == Fault::steps) return static_cast<double>(values.steps);
  if (fault == Fault::factor) return values.factor;
  return std::nullopt;
}

}  // namespace

std::vector<Cause> causes_of(Faults faults, const FaultValues& values,
                             const CheckOptions& options) {
  const std::string goal = options.solve.iterations != 0
                               ? "take exactly " + counted(options.solve.iterations, "step")
                               : "go on until the changes of all ranks add up to less than 1e-9";
  std::vector<Cause> causes;
  for (std::size_t row = 0; row < faults.size(); ++row) {
    if (!faults[row]) continue;
    const auto value = value_of(static_cast<Fault>(row), values);
    const std::string sentence =
        fmt::format(fmt::runtime(kCauseTable[row].sentence), fmt::arg("value", value.value_or(0)),
                    fmt::arg("beta", options.solve.beta), fmt::arg("goal", goal),
                    fmt::arg("steps", counted(values.steps, "step")));
    causes.push_back({kCauseTable[row].name, value, worded(sentence, options.build.wording)});
  }
  return causes;
}

}  // namespace pagerank::detail
