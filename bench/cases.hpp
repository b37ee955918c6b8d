#pragma once

#include <string>
#include <vector>

#include "cli/program.hpp"
#include "cli/settings.hpp"

namespace pagerank::cli {

struct Case {
  std::string name;    // For --benchmark_filter: the graph, the method and what else varies.
  std::string varied;  // Such as "beta:0.8/threads:2": lists other than the table's own columns.
  Settings settings;
};

SettingList bench_settings();

/// The cross product of the lists given. Throws for any case that could be known not to run.
std::vector<Case> make_cases(const Arguments& given, const detail::Team& team);

std::string graph_label(const Settings& settings);

}  // namespace pagerank::cli
