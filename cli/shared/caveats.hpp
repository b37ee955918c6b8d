// Where a run was not what its flags suggest, so that its figures could mislead.
#pragma once

#include <string>
#include <vector>

#include "cli/shared/run.hpp"

namespace pagerank::cli {

struct Caveat {
  std::string brief;          // For a row of the table. Empty if the row cannot mislead.
  std::string sentence;       // For the report and the console.
  bool told_already = false;  // By a note of the library's.
};

std::vector<Caveat> caveats_of(const RunResult& run);

}  // namespace pagerank::cli
