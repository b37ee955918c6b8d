#pragma once

#include <string>
#include <vector>

#include "cli/command_line.hpp"

namespace pagerank::cli {

/// Takes the --benchmark_* flags out of `words` and hands them to Google Benchmark, after checking
/// them: on a bad value it would print its help and exit with 0.
/// --benchmark_repetitions stays, as --repetitions. Returns those that it took.
Arguments initialize_google_benchmark(std::vector<std::string>& words, bool leads);

}  // namespace pagerank::cli
