#include "cli/shared/program.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <new>

namespace pagerank::cli {

std::string Process::command() const {
  std::string line = name;
  for (const std::string& word : words) {
    const bool plain = !word.empty() && std::all_of(word.begin(), word.end(), [](unsigned char c) {
      return std::isalnum(c) != 0 ||
             std::string_view("-=,.:/_+").find(static_cast<char>(c)) != std::string::npos;
    });
    line += plain ? " " : " '";
    for (const char letter : word) line += letter == '\'' ? "'\\''" : std::string(1, letter);
    if (!plain) line += '\'';
  }
  return line;
}

std::optional<Arguments> Process::parse(const Command& program,
                                        const std::vector<Command>& commands,
                                        std::vector<std::string> parsed_words) {
  std::string answer;
  auto arguments = parse_command_line(program, commands, std::move(parsed_words), answer);
  if (!arguments && team.leads()) {
    OutputFile("-").file()->append(std::as_bytes(std::span(answer)));
  }
  if (!team.leads() || (arguments && arguments->has("--quiet"))) console.be_quiet();
  return arguments;
}

void occupy_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // The lowest free descriptor is this one. It is opened the wrong way round, so using it fails.
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

Outcome run_guarded(Program program, Process& process) {
  // A closed pipe and a file that is too large then arrive as errors of write(), where they can be
  // told apart from a crash.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return {program(process)};
  } catch (const ClosedPipe&) {
    return {kDone};
  } catch (const OptionError& error) {
    return {kWrongCall, error.what()};
  } catch (const std::bad_alloc&) {
    return {kFailed, "out of memory; --memory sets a cap that the job keeps to"};
  } catch (const std::exception& error) {
    return {kFailed, error.what()};
  }
}

int run_alone(Program program, const char* name, int argc, char** argv) {
  occupy_closed_streams();
  Process process{name, {argv + 1, argv + argc}};
  const Outcome outcome = run_guarded(program, process);
  if (!outcome.error.empty()) process.console.error(outcome.error);
  return outcome.status;
}

}  // namespace pagerank::cli
