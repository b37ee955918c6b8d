// Parses a piece of an edge list or a Matrix Market file: by a fast path for plain lines of
// numbers, and a general one for every other line.
#pragma once

#include <map>

#include "formats/src/parsers.hpp"

namespace pagerank::detail {

struct RecordCounts {
  std::uint64_t lines = 0;
  std::uint64_t records = 0;
  std::uint64_t undirected = 0;
  std::uint64_t comments = 0;
  std::uint64_t incomplete = 0;
  std::uint64_t unweighted = 0;
};

/// A PieceResult sums up what a piece held. Its line numbers count from the piece's start.
struct PieceResult : RecordCounts {
  enum class RowDoubt : std::uint8_t { missing_value, wide_row, spans_lines };

  /// Takes in what a later piece held, which has so many lines before it.
  void add(PieceResult piece, std::uint64_t lines_before);

  std::size_t consumed = 0;
  std::string error;
  std::vector<std::string> lone_ids;  // These are the ids in rows that lack their other end.
  /// Only the first doubt of each kind is kept, with its line and its message.
  std::map<RowDoubt, std::pair<std::uint64_t, std::string>> doubts;
  Padding padding;
};

/// Stops early at an error, or at a quote that does not close within `text`.
PieceResult parse_piece(std::string_view text, const Dialect& dialect, bool mirrored,
                        RawEdges& edges);

}  // namespace pagerank::detail
