// These commands of `pagerank` are long enough to have files of their own.
#pragma once

#include "cli/shared/rank_writer.hpp"

namespace pagerank::cli {

ExitStatus rank_command(Process& process, const Arguments& arguments, Settings& settings);
ExitStatus check_command(Process& process, const Arguments& arguments, Settings& settings);
ExitStatus stats_command(Process& process, const Arguments& arguments, Settings& settings);

/// Throws if --queries comes with flags that make sense only for one ranking.
void check_queries_call(const Arguments& arguments, RankFormat format);
/// Throws if --threshold lacks seeds, or comes with flags of the iteration.
void check_threshold_call(const Arguments& arguments, const Settings& settings, RankFormat format);
/// Writes one ranking for each of the personalizations that --queries gives. With --threshold, it
/// also serves the one of --personalize.
ExitStatus rank_queries(Process& process, const Arguments& arguments, const Graph& graph,
                        RunResult& run, RankFormat format, OutputFile* output);

}  // namespace pagerank::cli
