// A caveat says where a run was not what its flags suggest, so that its figures could mislead.
#pragma once

#include <string>
#include <vector>

#include "cli/shared/run.hpp"

namespace pagerank::cli {

struct Caveat {
  std::string brief;     // A row of the table shows this. It is empty if the row cannot mislead.
  std::string sentence;  // The report and the console show this.
  bool told_already = false;  // A note of the library has said the same already.
};

std::vector<Caveat> caveats_of(const RunResult& run);

}  // namespace pagerank::cli
