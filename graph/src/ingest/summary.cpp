#include "graph/src/ingest/summary.hpp"

#include <fmt/format.h>

#include "base/src/team.hpp"
#include "base/src/text.hpp"

namespace pagerank::detail {

std::string sizes_in_words(const Input& input, const Facts& facts) {
  const Shape& shape = input.rows->shape();
  return fmt::format("{}, {}, {}",
                     counted(shape.nodes, input.labels.named() ? "named node" : "node"),
                     counted(facts.edges, shape.weighted ? "weighted edge" : "edge"),
                     counted(facts.dead_ends, "dead end"));
}

std::string repeats_in_words(const Input& input, const EdgeRules& rules) {
  const auto [self_loops, duplicates] = this_team()->sum(GivenRows::tally_of(*input.rows));
  std::string words;
  if (duplicates != 0) {
    words += fmt::format("; duplicates {}: {}", rules.count_duplicates ? "counted" : "merged",
                         duplicates);
  }
  if (self_loops != 0) {
    words +=
        fmt::format("; self-loops {}: {}", rules.drop_self_loops ? "dropped" : "kept", self_loops);
  }
  if (duplicates != 0 && !rules.count_duplicates && !input.rows->shape().weighted)
    words += "; " OPTION("--duplicates=count") " counts repeated edges";
  return words;
}

}  // namespace pagerank::detail
