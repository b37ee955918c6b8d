#pragma once

#include "cli/shared/command_line.hpp"

namespace pagerank::cli {

/// The answer to --help. The shell's completion reads it, so it must not vary with CLI11's version.
/// `call` is how the user names the command, as in "pagerank rank".
std::string help_for(const std::string& call, const Command& command,
                     const std::vector<Command>& subcommands);

}  // namespace pagerank::cli
