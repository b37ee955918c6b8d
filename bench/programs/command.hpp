// The command of a --program is split into words, which may hold placeholders.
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

  /// Tells whether the command holds the placeholder, which is given without its braces.
  [[nodiscard]] bool names(const std::string& placeholder) const;
  /// Returns the words with the placeholders filled in. A value stays within its word, and is not
  /// searched for placeholders.
  [[nodiscard]] std::vector<std::string> filled(
      const std::map<std::string, std::string>& values) const;
};

}  // namespace pagerank::cli
