// What a group of runs, which differ only in what is compared, says to one question.
#pragma once

#include "bench/measure.hpp"
#include "bench/verdict.hpp"

namespace pagerank::cli {

using Group = std::vector<const Measurement*>;

/// The verdict has no figures, so that groups which agree can share it. It is empty if the group
/// does not bear on the question.
struct Answer {
  std::string verdict{};
  std::string figures{};
  std::string remark{};  // A sentence that is said once too.
};

/// Judges a race between two: `if_faster` if the first wins, and `if_slower` if the second does.
Answer race(const Contender& one, const Contender& other, const std::string& if_faster,
            const std::string& if_slower, const std::string& if_level);

Answer building_against_solving(const Group& group);
Answer more_blocks(const Group& group);
Answer blocks_against_none(const Group& group);
Answer plain_against_tuned(const Group& group);
Answer cold_against_warm(const Group& group);
Answer listed_twice(const Group& group);
/// The group has every size of one kind of graph.
Answer size_at_which_blocks_pay(const Group& group);

/// Says in two or three sentences which method and how many blocks to use.
std::string in_short(const Group& group);

}  // namespace pagerank::cli
