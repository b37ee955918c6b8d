#pragma once

#include "formats/src/parsers.hpp"

namespace pagerank::detail {

/// Adds the ids that exist even without edges: one at the start of each line, or a column of them.
void parse_node_list(const Parsing& parsing);

}  // namespace pagerank::detail
