// This file lays out the answer to --help.
#include <algorithm>

#include "cli/shared/command_line.hpp"
#include "cli/shared/values.hpp"

namespace pagerank::cli {
namespace {

std::string help_row(const std::string& name, const std::string& help) {
  constexpr std::size_t kWidth = 32;
  if (name.size() < kWidth) return fmt::format("  {:<{}}{}\n", name, kWidth, help);
  return fmt::format("  {}\n  {:<{}}{}\n", name, "", kWidth, help);
}

/// The row shows the flag's short name first.
std::string help_row(const Flag& flag) {
  std::string names;
  for (const std::string& name : split(flag.names, ',')) {
    names.insert(name.starts_with("--") ? names.size() : 0, "," + name);
  }
  return help_row(names.substr(1) + (flag.value.empty() ? "" : " " + flag.value) +
                      (flag.names.starts_with('-') ? "" : " REQUIRED"),
                  flag.help);
}

}  // namespace

std::string help_for(const std::string& call, const Command& command,
                     const std::vector<Command>& subcommands) {
  std::string usage = subcommands.empty() ? "" : " [SUBCOMMAND]";
  std::string positionals;
  std::vector<std::pair<std::string, std::string>> groups{
      {"Options", help_row("-h,--help", "Print this help message and exit") +
                      help_row("--version", "Display program version information and exit")}};
  for (const Flag& flag : command.flags) {
    if (!flag.names.starts_with('-')) {
      usage += " " + flag.names + (flag.repeatable ? "..." : "");
      positionals += help_row(flag);
      continue;
    }
    const std::string title = flag.group.empty() ? "Options" : flag.group;
    auto group = std::ranges::find(groups, title, &std::pair<std::string, std::string>::first);
    if (group == groups.end()) group = groups.emplace(group, title, "");
    group->second += help_row(flag);
  }
  if (!positionals.empty()) groups.emplace(groups.begin(), "Positionals", positionals);
  if (!subcommands.empty()) groups.emplace_back("Subcommands", "");
  for (const Command& own : subcommands) groups.back().second += help_row(own.name, own.summary);

  std::string text = fmt::format("{}\nUsage: {} [OPTIONS]{}\n", command.summary, call, usage);
  for (const auto& [title, rows] : groups) text += fmt::format("\n{}:\n{}", title, rows);
  return fmt::format("{}\nExamples:\n{}\n", text, command.examples);
}

}  // namespace pagerank::cli
