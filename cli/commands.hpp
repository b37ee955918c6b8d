// The commands of `pagerank`.
#pragma once

#include "cli/program.hpp"
#include "cli/settings.hpp"

namespace pagerank::cli {

ExitStatus rank_command(Process& process, const Arguments& arguments, Settings settings);
ExitStatus stats_command(Process& process, const Arguments& arguments, Settings settings);

/// Throws if writing `output` would replace one of the files that the command reads.
void refuse_overwriting_input(const std::string& output, const std::vector<std::string>& inputs);

}  // namespace pagerank::cli
