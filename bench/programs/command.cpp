#include "bench/programs/command.hpp"

#include <algorithm>

#include "cli/shared/borrowed.hpp"

namespace pagerank::cli {
namespace {

/// Splits the text by the rules of a POSIX shell for blanks, quotes and backslashes. Nothing is
/// expanded.
std::vector<std::string> shell_words(std::string_view text) {
  std::vector<std::string> words;
  bool in_word = false;
  char quote = 0;
  for (std::size_t place = 0; place < text.size(); ++place) {
    const char letter = text[place];
    const char next = place + 1 < text.size() ? text[place + 1] : '\0';
    const auto is_one_of = [](char tested, std::string_view letters) {
      return letters.find(tested) != std::string_view::npos;
    };
    const bool escapes = letter == '\\' && next != '\0' &&
                         (quote == 0 || (quote == '"' && is_one_of(next, "\"\\$`\n")));
    place += escapes ? 1 : 0;
    if (escapes && next == '\n') continue;
    if (quote == 0 && is_one_of(letter, " \t\n")) {
      in_word = false;
      continue;
    }
    if (quote == 0 && is_one_of(letter, "<>|&;")) {
      wrong_call("--program runs without a shell, so {} has no meaning; quote it, or use sh -c",
                 letter);
    }
    if (!std::exchange(in_word, true)) words.emplace_back();
    if (quote == 0 ? is_one_of(letter, "'\"") : letter == quote) {
      quote = quote == 0 ? letter : '\0';
    } else {
      words.back() += escapes ? next : letter;
    }
  }
  if (quote != 0) wrong_call("--program has a {} that is never closed", quote);
  return words;
}

}  // namespace

ProgramCommand ProgramCommand::parse(const std::string& given) {
  const std::size_t equals = given.find('=');
  // In "./mine --beta={beta}" the name has been forgotten.
  if (equals == 0 || equals == std::string::npos || given.find('{') < equals ||
      given.find(" -") < equals) {
    wrong_call("--program takes NAME=COMMAND, such as 'mine=./mine {{graph}}', not '{}'", given);
  }
  const std::string text = given.substr(equals + 1);
  ProgramCommand command{given.substr(0, equals), text, shell_words(text)};
  if (command.words.empty()) wrong_call("--program={} has no command", given);
  return command;
}

bool ProgramCommand::names(const std::string& placeholder) const {
  return std::ranges::any_of(words, [wanted = "{" + placeholder + "}"](const std::string& word) {
    return word.find(wanted) != std::string::npos;
  });
}

std::vector<std::string> ProgramCommand::filled(
    const std::map<std::string, std::string>& values) const {
  std::vector<std::string> result = words;
  for (std::string& word : result) {
    for (std::size_t open = 0; (open = word.find('{', open)) != std::string::npos;) {
      const std::size_t close = word.find('}', open);
      if (close == std::string::npos) break;
      const auto value = values.find(word.substr(open + 1, close - open - 1));
      if (value != values.end()) word.replace(open, close + 1 - open, value->second);
      open += value != values.end() ? value->second.size() : 1;
    }
  }
  return result;
}

}  // namespace pagerank::cli
