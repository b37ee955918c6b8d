#include "cli/shared/values.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace pagerank::cli {

std::uint64_t parse_count(std::string_view flag, std::string_view text, std::uint64_t least) {
  std::string number = lower_case(text);
  const std::size_t suffix =
      number.empty() ? std::string::npos : std::string_view("kmg").find(number.back());
  if (suffix != std::string::npos)
    number.replace(number.size() - 1, 1, fmt::format("e{}", 3 * suffix + 3));
  const auto count =
      text.find(',') == std::string_view::npos ? parse_whole_number(number) : std::nullopt;
  if (!count) {
    wrong_call("{} takes a whole number such as 100000, 1e5 or 100k, not '{}'", flag, text);
  }
  if (*count < least) wrong_call("{} must be at least {}, not {}", flag, least, *count);
  return *count;
}

std::uint64_t parse_bytes(std::string_view flag, std::string_view text) {
  double amount = 0;
  const char* end = read_number(text.data(), text.data() + text.size(), amount).ptr;
  std::string unit = lower_case(text.substr(end - text.data()));
  if (unit.ends_with('b')) unit.resize(unit.size() - (unit.ends_with("ib") ? 2 : 1));
  const std::size_t power = unit.empty() ? 0 : std::string_view("kmgt").find(unit) + 1;
  const double bytes = std::ldexp(amount, 10 * static_cast<int>(power));
  if (unit.size() > 1 || (!unit.empty() && power == 0) || !(bytes >= 1 && bytes < 0x1p63)) {
    wrong_call("{} takes a size such as 256M or 4G, not '{}'", flag, text);
  }
  return static_cast<std::uint64_t>(bytes);
}

double parse_real(std::string_view flag, std::string_view text) {
  double value = 0;
  const auto [end, error] = read_number(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) {
    wrong_call("{} takes a finite number, not '{}'", flag, text);
  }
  return value;
}

std::size_t parse_choice(std::string_view flag, std::string_view text, std::string_view choices) {
  const std::vector<std::string> all = split(choices, '|');
  const auto found = std::find(all.begin(), all.end(), lower_case(text));
  if (found == all.end()) wrong_call("{} takes {}, not '{}'", flag, choices, text);
  return found - all.begin();
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

std::string names(Model) { return fmt::format("{}", fmt::join(model_names(), "|")); }
std::string names(InputFormat) { return fmt::format("{}", fmt::join(input_format_names(), "|")); }

std::string human_seconds(double seconds) {
  if (seconds >= 120) return fmt::format("{:.1f} min", seconds / 60);
  if (seconds >= 1) return fmt::format("{:.2f} s", seconds);
  return fmt::format("{:.{}f} ms", seconds * 1e3, seconds >= 0.1 ? 0 : seconds >= 1e-3 ? 2 : 3);
}

std::string human_bytes(std::uint64_t bytes) {
  const double mib = static_cast<double>(bytes) / (1 << 20);
  if (mib < 1) return fmt::format("{:.0f} KiB", mib * 1024);
  if (mib >= 10'000) return fmt::format("{:.1f} GiB", mib / 1024);
  return fmt::format("{:.{}f} MiB", mib, mib < 100 ? 1 : 0);
}

}  // namespace pagerank::cli
