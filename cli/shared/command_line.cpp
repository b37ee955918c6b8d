// Only this file includes CLI11, which is slow to compile.
#include "cli/shared/command_line.hpp"

#include <CLI/CLI.hpp>

#include "cli/shared/version.hpp"
#include "pagerank/error.hpp"

namespace pagerank::cli {
namespace {

void add_flags(CLI::App& app, const Command& command) {
  for (const Flag& flag : command.flags) {
    CLI::Option* option =
        flag.value.empty() ? app.add_flag(flag.names)->disable_flag_override(!flag.may_have_value)
                           : app.add_option(flag.names)->type_name(flag.value)->expected(1);
    if (!flag.names.starts_with('-')) option->required();
    if (!flag.names.starts_with('-') && flag.repeatable)
      option->expected(1, -1)->allow_extra_args();
    option->multi_option_policy(flag.repeatable ? CLI::MultiOptionPolicy::TakeAll
                                                : CLI::MultiOptionPolicy::TakeLast);
  }
}

std::string in_plain_words(const std::string& complaint) {
  const std::size_t name_end = complaint.find(" was given a disallowed flag override");
  if (name_end == std::string::npos) return complaint;
  return "--" + complaint.substr(0, name_end) + " takes no value";
}

}  // namespace

std::optional<Arguments> parse_command_line(const Command& program,
                                            const std::vector<Command>& commands,
                                            std::vector<std::string> words, std::string& answer) {
  CLI::App app(program.summary, program.name);
  const std::string version = program.name + " " + kVersion + " (" + kCommit + ")";
  app.set_version_flag("--version", version);
  add_flags(app, program);
  for (const Command& command : commands) {
    CLI::App& subcommand = *app.add_subcommand(command.name, command.summary);
    subcommand.set_version_flag("--version", version);
    // Only the command that is called needs its flags, and adding them takes time.
    if (!words.empty() && words[0] == command.name) add_flags(subcommand, command);
  }
  for (const std::string& word : words) {
    if (word.starts_with("--") && word.ends_with('=') && word.find('=') == word.size() - 1) {
      throw OptionError(word + " has no value");
    }
  }
  if (!commands.empty() && !words.empty() && !words[0].starts_with('-') &&
      std::ranges::find(commands, words[0], &Command::name) == commands.end()) {
    std::string known;
    for (const Command& command : commands) known += (known.empty() ? "" : ", ") + command.name;
    throw OptionError("'" + words[0] + "' is not a command; start with one of " + known);
  }
  std::reverse(words.begin(), words.end());
  try {
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    answer = help_for(program.name, program, commands);
    for (const Command& command : commands) {
      if (app.got_subcommand(command.name))
        answer = help_for(program.name + " " + command.name, command, {});
    }
    return std::nullopt;
  } catch (const CLI::CallForVersion&) {
    answer = version + "\n";
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw OptionError(in_plain_words(error.what()) + " (see --help)");
  }
  if (!commands.empty() && app.get_subcommands().empty()) {
    throw OptionError("a command is required (see --help)");
  }
  const CLI::App& called = commands.empty() ? app : *app.get_subcommands().front();
  Arguments arguments{commands.empty() ? "" : called.get_name(), {}};
  for (const CLI::Option* option : called.get_options()) {
    if (option->count() > 0) arguments.values[option->get_name()] = option->results();
  }
  return arguments;
}

}  // namespace pagerank::cli
