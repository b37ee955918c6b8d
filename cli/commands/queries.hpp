// `pagerank rank --queries`: one ranking for each of many personalizations.
#pragma once

#include "cli/shared/rank_writer.hpp"

namespace pagerank::cli {

/// Throws for flags that make sense only for one ranking.
void check_queries_call(const Arguments& arguments, RankFormat format);

ExitStatus rank_queries(Process& process, const Arguments& arguments, const Graph& graph,
                        RunResult& run, RankFormat format, OutputFile* output);

}  // namespace pagerank::cli
