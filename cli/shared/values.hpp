// The values of flags are parsed from text here, and turned back into text.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "cli/shared/borrowed.hpp"
#include "pagerank/check.hpp"
#include "pagerank/generate.hpp"
#include "pagerank/load.hpp"
#include "pagerank/solve.hpp"

namespace pagerank::cli {

/// For a bad text, each of these parsers throws an OptionError that names `flag`.
std::uint64_t parse_count(std::string_view flag, std::string_view text, std::uint64_t least = 1);
std::uint64_t parse_bytes(std::string_view flag, std::string_view text);
double parse_real(std::string_view flag, std::string_view text);
std::size_t parse_choice(std::string_view flag, std::string_view text, std::string_view choices);

std::vector<std::string> split(std::string_view text, char separator);

/// Each overload of names() gives an enumeration's names, in the order of its values.
constexpr std::string_view names(Method) { return "block-stripe|block-based|unblocked"; }
constexpr std::string_view names(Storage) { return "memory|file|sqlite"; }
constexpr std::string_view names(Kernel) { return "tuned|plain"; }
constexpr std::string_view names(Cache) { return "warm|cold"; }
constexpr std::string_view names(Norm) { return "l1|l2|linf"; }
constexpr std::string_view names(Precision) { return "double|single"; }
std::string names(Model);
constexpr std::string_view names(Route) { return "direct|split|dense"; }
std::string names(InputFormat);
constexpr std::string_view names(Ids) { return "auto|numbers|names"; }
constexpr std::string_view names(DecimalMark) { return "auto|point|comma"; }
constexpr std::string_view names(Verdict) { return "right|explained|wrong|unreadable"; }

template <class Enum>
std::string name_of(Enum value) {
  return split(names(value), '|')[static_cast<std::size_t>(value)];
}

template <class Enum>
Enum parse_enum(std::string_view flag, std::string_view text) {
  return static_cast<Enum>(parse_choice(flag, text, names(Enum{})));
}

std::string human_seconds(double seconds);
std::string human_bytes(std::uint64_t bytes);

}  // namespace pagerank::cli
