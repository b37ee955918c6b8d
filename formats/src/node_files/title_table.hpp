#pragma once

#include "formats/src/parsers.hpp"

namespace pagerank::detail {

/// Reads a table of ids and titles into `parsing.titles`, once the nodes are numbered.
void parse_title_table(const Parsing& parsing);

}  // namespace pagerank::detail
