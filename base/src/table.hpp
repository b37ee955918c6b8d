#pragma once

#include <array>

/// Defines `table`, an array of pointers to the constants listed, which other files define. Adding
/// a row then takes its name here and nothing else. It cannot stand in an unnamed namespace.
#define PAGERANK_TABLE(Row, table, ...) \
  extern const Row __VA_ARGS__;         \
  constexpr auto table = [](const auto&... rows) { return std::array{&rows...}; }(__VA_ARGS__)
