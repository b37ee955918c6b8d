// The findings say in a few sentences what the runs show, for the table and the report.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "bench/measure.hpp"

namespace pagerank::cli {

/// Each finding is a sentence or two. A command to try follows on a line of its own.
std::vector<std::string> findings_of(std::span<const Measurement* const> runs);

}  // namespace pagerank::cli
