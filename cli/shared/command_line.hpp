#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace pagerank::cli {

struct Flag {
  std::string names;  // The first long one is its key. A name without dashes is positional.
  std::string value;  // Shown in the help; empty for a switch.
  std::string help;
  std::string group{};
  bool repeatable = false;
  bool may_have_value = false;  // A switch, behind =. Without one its text is "true".
};

struct Command {
  std::string name;  // This is empty for a program without commands.
  std::string summary;
  std::string examples;
  std::vector<Flag> flags;
};

struct Arguments {
  std::string command;
  /// The flags that were given, by key. A switch has no values.
  std::map<std::string, std::vector<std::string>> values;

  [[nodiscard]] bool has(const std::string& key) const { return values.contains(key); }
  [[nodiscard]] std::string text(const std::string& key, const std::string& fallback = {}) const {
    return has(key) ? values.at(key).back() : fallback;
  }
};

/// Returns the answer to --help. The shell's completion reads it, so it must not vary with CLI11's
/// version. `call` is how the user names the command, as in "pagerank rank".
std::string help_for(const std::string& call, const Command& command,
                     const std::vector<Command>& subcommands);

/// Throws OptionError. For --help and --version, puts the text in `answer` and returns nothing.
std::optional<Arguments> parse_command_line(const Command& program,
                                            const std::vector<Command>& commands,
                                            std::vector<std::string> words, std::string& answer);

}  // namespace pagerank::cli
