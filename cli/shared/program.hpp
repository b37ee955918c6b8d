// Every program's main() sets up a Process, and turns errors into an exit status in the same way.
#pragma once

#include <string>
#include <vector>

#include "cli/shared/borrowed.hpp"
#include "cli/shared/command_line.hpp"
#include "cli/shared/console.hpp"

namespace pagerank::cli {

enum ExitStatus : int { kDone = 0, kFailed = 1, kWrongCall = 2, kNotConverged = 3 };

/// A Process is what main() hands to a program: its name, its arguments, its team and its console.
struct Process {
  std::string name;
  std::vector<std::string> words;
  /// A process is launched if mpirun started it, which makes standard output look like a terminal.
  bool launched = false;
  Team& team = *this_team();
  Console console{name};

  /// Returns the call, quoted so that a shell can repeat it.
  [[nodiscard]] std::string command() const;
  /// Answers --help and --version itself, and honours --quiet.
  std::optional<Arguments> parse(const Command& program, const std::vector<Command>& commands,
                                 std::vector<std::string> parsed_words);
};

using Program = ExitStatus (*)(Process&);
ExitStatus pagerank_program(Process& process);
ExitStatus bench_program(Process& process);

struct Outcome {
  ExitStatus status = kDone;
  std::string error{};
};

/// main() must call this first, or the next file to be opened would take a closed stream's place.
void occupy_closed_streams();

/// Turns what the program throws into a status and a message.
Outcome run_guarded(Program program, Process& process);

/// Does all that main() must do on a single machine.
int run_alone(Program program, const char* name, int argc, char** argv);

}  // namespace pagerank::cli
