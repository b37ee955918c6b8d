// These functions give what the table, the findings and the report say of the programs. Each takes
// all rows, and leaves out those that have not begun.
#pragma once

#include "bench/programs/programs.hpp"

namespace pagerank::cli {

/// Returns an empty text if there is no row.
std::string table_of(std::span<const ProgramRun> runs);
std::vector<std::string> findings_of_programs(std::span<const ProgramRun> runs);
/// Returns a JSON object for each row.
std::vector<std::string> report_entries_of(std::span<const ProgramRun> runs);

}  // namespace pagerank::cli
