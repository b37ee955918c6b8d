// The commands of `pagerank`.
#pragma once

#include "cli/shared/program.hpp"
#include "cli/shared/settings.hpp"

namespace pagerank::cli {

ExitStatus rank_command(Process& process, const Arguments& arguments, Settings& settings);
ExitStatus check_command(Process& process, const Arguments& arguments, Settings& settings);
ExitStatus stats_command(Process& process, const Arguments& arguments, Settings& settings);

}  // namespace pagerank::cli
