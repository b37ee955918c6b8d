// What the judge of an edge list needs to know of adjacency lists.
#pragma once

#include "formats/src/parsers.hpp"

namespace pagerank::detail {

/// The flags that read the start of the input as sound lists, if there are any.
std::string advice_on_lists(const Parsing& parsing, bool has_header);

}  // namespace pagerank::detail
