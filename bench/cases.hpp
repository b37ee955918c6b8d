// The lists of flag values are multiplied out here into the runs that they ask for.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "cli/shared/settings.hpp"

namespace pagerank::cli {

struct Case {
  /// A facet is a setting's name and its text, such as {"beta", "beta:0.8"}.
  using Facets = std::vector<std::pair<std::string, std::string>>;

  /// The name has the graph, the method and what else varies. --benchmark_filter matches it.
  std::string name;
  /// Each flag that was given a list has a facet here, except for the graph, the method and the
  /// blocks.
  Facets varied;
  Settings settings;

  /// Returns a text such as "beta:0.8/threads:2".
  [[nodiscard]] std::string varied_text(std::string_view left_out = {}) const;
  /// Returns all that may tell it from another case: "graph", "method", "blocks" and what is
  /// varied.
  [[nodiscard]] Facets facets() const;
};

SettingList bench_settings();

/// Returns the cross product of the lists given. Throws for any case that is known in advance not
/// to run.
std::vector<Case> make_cases(const Arguments& given, Console& console);

std::string graph_label(const Settings& settings);

}  // namespace pagerank::cli
