// Each process of a team parses its own part of a file's records.
#pragma once

#include <functional>

#include "formats/src/table_parsing/piece_parser.hpp"

namespace pagerank::detail {

/// Calls `parse` on this process's part of the rest of the input, and returns what all parts held.
/// Returns nothing, and leaves input and collector as they were, if the text cannot be cut into
/// parts or one of them does not parse. Only a reading from the start can tell whether that is an
/// error, and on which line, or a cut inside quotes.
std::optional<PieceResult> parse_in_parts(const Parsing& parsing,
                                          const std::function<PieceResult()>& parse);

}  // namespace pagerank::detail
