#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace pagerank::cli {

struct Flag {
  std::string names;  // The first long name is the flag's key. A name without dashes is positional.
  std::string value;  // The help shows this word for the value. It is empty for a switch.
  std::string help;
  std::string group{};
  bool repeatable = false;
  /// A switch with this set may have a value behind =. Without one its text is "true".
  bool may_have_value = false;
};

struct Command {
  std::string name;
  std::string summary;
  std::string examples;
  std::vector<Flag> flags;
};

struct Arguments {
  std::string command;
  /// The key of each flag that was given leads to its values.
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
