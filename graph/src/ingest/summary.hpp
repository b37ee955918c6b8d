// These functions word the summary in which a build tells what it was given.
#pragma once

#include "graph/src/ingest/row_rules.hpp"
#include "graph/src/matrix/building/input.hpp"

namespace pagerank::detail {

std::string sizes_in_words(const Input& input, const Facts& facts);
/// Words the counts of duplicates and self-loops, each behind a semicolon. All processes of a team
/// must call it.
std::string repeats_in_words(const Input& input, const EdgeRules& rules);

}  // namespace pagerank::detail
