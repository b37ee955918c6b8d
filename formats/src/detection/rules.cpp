// These are all the rules by which a text file is understood, in the order in which they apply.
// Each has a row in docs/input-formats.md, and cases under its name in
// tests/programs/test_detection.py.
#include <array>

#include "formats/src/detection/guess.hpp"

namespace pagerank::detail {
namespace {

/// The first rule that knows the format wins. A file that no rule knows is an edge list.
constexpr std::array kFormatRules{
    follow_signature,      // Most formats open in a way that no edge list does.
    refuse_other_formats,  // The words of a format that we do not read would become nodes.
    follow_extension,      // METIS and adjacency lists look like any other rows of numbers.
};

constexpr std::array kEdgeListRules{
    read_preamble,            // SNAP and KONECT state direction and size in comments.
    skip_listed_nodes,        // `1 Title` above the links would become an edge.
    find_separator,           // Names and weights may hold the other separators.
    skip_count_lines,         // A lone number at the top is no edge.
    find_header,              // A header's words would become nodes.
    choose_columns,           // The ends need not come first, and several columns may claim to be.
    tell_names_from_numbers,  // Among numbers, a word is an error and not a node.
    weigh_comment_marks,      // #tag and %C3%89ire are names.
    spot_missing_values,      // NA would become the best-linked node.
    find_decimal_mark,        // 1,234 is two different weights.
    follow_conventions,       // A .cites file lists its edges backwards.
    judge_the_edges,          // Almost any table parses as edges, whatever it holds.
    hold_possible_counts,     // `5 7` is an edge, unless seven edges among five nodes follow.
    doubt_the_first_row,      // Among names, an unknown header is an edge like any other.
};

/// A table in memory comes with its cells and its header.
constexpr std::array kTableRules{
    choose_columns,         tell_names_from_numbers, follow_conventions, judge_the_edges,
    doubt_the_given_header,  // The table's reader may have mixed up the header and an edge.
};

}  // namespace

InputFormat detect_format(TextInput& input, const ReadOptions& options) {
  const Opening opening(input, options);
  for (const auto rule : kFormatRules) {
    if (const std::optional<InputFormat> format = rule(opening)) return *format;
  }
  return InputFormat::edges;
}

Guess guess_dialect(const Parsing& parsing) {
  Guess guess{parsing.options, parsing.reading, &parsing};
  for (const auto rule : kEdgeListRules) rule(guess);
  return guess;
}

void guess_table(Guess& guess) {
  for (const auto rule : kTableRules) rule(guess);
}

}  // namespace pagerank::detail
