// Each function here answers one question from a group of runs, which differ only in what is
// compared.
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
  /// Groups that share a verdict also share this sentence, which is said once.
  std::string remark{};
};

/// Judges a race between two contenders. The verdict is `if_faster` if the first wins, `if_slower`
/// if the second does, and `if_level` if they take the same time.
Answer race(const Contender& one, const Contender& other, const std::string& if_faster,
            const std::string& if_slower, const std::string& if_level);

Answer building_against_solving(const Group& group);
Answer more_blocks(const Group& group);
Answer blocks_against_none(const Group& group);
Answer plain_against_tuned(const Group& group);
Answer cold_against_warm(const Group& group);
Answer listed_twice(const Group& group);
/// The group must hold every size of one kind of graph.
Answer size_at_which_blocks_pay(const Group& group);

/// Says in two or three sentences which method and how many blocks to use.
std::string in_short(const Group& group);

}  // namespace pagerank::cli
