// What shows that rows are lists of targets, and that such lists hold more than ids.
#pragma once

#include "formats/src/parsers.hpp"
#include "formats/src/text/column_names.hpp"

namespace pagerank::detail {

bool numbers_differ_in_count(SampleRows rows);
/// Tells whether the rows are like "1;2,3" or "1: [2, 3]", which fall apart into names that are
/// made of several numbers.
bool ids_join_numbers(SampleRows rows, bool named);
/// Many rows name another source only once they are cut into pieces. Each source has one row, or
/// something is glued to all of them.
bool pieces_are_sources(SampleRows rows, Ends ends, bool with_later_columns);

/// What stands behind the source in every row, if that is no target. Null otherwise.
const char* extra_in(SampleRows rows);
/// Tells whether ids hold a list, or a weight, that the rows' separator does not part.
bool has_glued_ids(SampleRows rows, std::size_t first_target);

/// Tells why the rows seem to be something else than sources with their targets. Null if they do
/// not.
const char* fault_of_lists(SampleRows rows, std::size_t first_target);

/// The advice for a layout that no flag of ours reads.
constexpr const char* kWhatWeRead = "write one edge a line, as its source and then its target";
/// Advises the flags that read the start of the input as sound lists, or else returns kWhatWeRead.
/// It tries them with the parser in line_formats/adjacency.cpp, where it is defined.
std::string advice_on_lists(const Parsing& parsing, bool has_header);

}  // namespace pagerank::detail
