// run_in_team() starts and ends an MPI job around one of the programs.
#pragma once

#include "cli/shared/program.hpp"

namespace pagerank::cli {

/// Does all that main() must do under mpirun. An error in any process ends the whole job with one
/// message.
int run_in_team(Program program, const char* name, int argc, char** argv);

}  // namespace pagerank::cli
