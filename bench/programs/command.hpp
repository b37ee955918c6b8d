// The command of a --program: its words, and the placeholders in them.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace pagerank::cli {

struct ProgramCommand {
  std::string name;
  std::string text;
  std::vector<std::string> words;

  /// Reads "NAME=COMMAND", or throws OptionError.
  static ProgramCommand parse(const std::string& given);

  /// `placeholder` has no braces.
  [[nodiscard]] bool names(const std::string& placeholder) const;
  /// A value stays within its word, and is not searched for placeholders.
  [[nodiscard]] std::vector<std::string> filled(
      const std::map<std::string, std::string>& values) const;
};

}  // namespace pagerank::cli
