// What a group of runs, which differ only in what is compared, says to one question.
#pragma once

#include "bench/measure.hpp"

namespace pagerank::cli {

using Group = std::vector<const Measurement*>;

/// The verdict has no figures, so that groups which agree can share it. It is empty if the group
/// does not bear on the question.
struct Answer {
  std::string verdict{};
  std::string figures{};
  std::string remark{};  // A sentence that is said once too.
};

Answer building_against_solving(const Group& group);
Answer more_blocks(const Group& group);
Answer blocks_against_none(const Group& group);
Answer plain_against_tuned(const Group& group);
Answer cold_against_warm(const Group& group);
Answer listed_twice(const Group& group);
Answer synthetic_against_real(const RunResult& synthetic, const RunResult& real);

/// Two or three sentences on which method and how many blocks to use.
std::string in_short(const Group& group);

}  // namespace pagerank::cli
