// What every program's main() does: the process, its exit status and its errors.
#pragma once

#include <string>
#include <vector>

#include "cli/shared/borrowed.hpp"
#include "cli/shared/command_line.hpp"
#include "cli/shared/console.hpp"

namespace pagerank::cli {

enum ExitStatus : int { kDone = 0, kFailed = 1, kWrongCall = 2, kNotConverged = 3 };

/// This describes what main() hands to a program.
struct Process {
  std::string name;
  std::vector<std::string> words;
  /// This says whether mpirun started it, which makes standard output look like a terminal.
  bool launched = false;
  Team& team = *this_team();
  Console console{name};

  /// The call, quoted so that a shell can repeat it.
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

/// Call it first. Otherwise the next file to be opened takes a closed stream's place.
void occupy_closed_streams();

/// Turns what the program throws into a status and a message.
Outcome run_guarded(Program program, Process& process);

/// Does all that main() must do on a single machine.
int run_alone(Program program, const char* name, int argc, char** argv);

}  // namespace pagerank::cli
