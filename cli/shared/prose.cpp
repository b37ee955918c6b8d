#include "cli/shared/prose.hpp"

#include "cli/shared/values.hpp"

namespace pagerank::cli {

std::string wrapped(const std::string& text) {
  constexpr std::size_t kWidth = 100;
  const std::vector<std::string> lines = split(text, '\n');
  std::string item = "-";
  std::size_t line_start = 0;
  for (const std::string& word : split(lines.front(), ' ')) {
    if (item.size() - line_start + 1 + word.size() > kWidth) {
      line_start = item.size() + 1;
      item += "\n ";
    }
    item += " " + word;
  }
  for (const std::string& command : std::span(lines).subspan(1)) item += "\n    " + command;
  return item + "\n";
}

std::string mib_cell(std::optional<std::uint64_t> bytes) {
  return bytes ? fmt::format("{:.1f}", static_cast<double>(*bytes) / kMiB) : "-";
}

std::string csv_cell(const std::string& text) {
  // A spreadsheet would run such a cell as a formula, in quotes or not.
  const std::size_t first = text.find_first_not_of(' ');
  const bool is_formula = first != std::string::npos && first == text.find_first_of("=+-@\t\r\n");
  return in_quotes(is_formula ? "'" + text : text);
}

std::string cause_names(const Check& check, std::string_view between) {
  std::string text;
  for (const Cause& cause : check.causes) text.append(text.empty() ? "" : between) += cause.name;
  return text;
}

std::vector<std::string> sentences_of(const Check& check) {
  std::vector<std::string> sentences = check.remarks;
  for (auto place = sentences.begin(); const Cause& cause : check.causes)
    place = sentences.insert(place, cause.message) + 1;
  return sentences;
}

}  // namespace pagerank::cli
