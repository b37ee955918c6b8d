// These signs show that rows are lists of targets, and that such lists hold more than ids.
#pragma once

#include "formats/src/parsers.hpp"
#include "formats/src/text/column_names.hpp"

namespace pagerank::detail {

bool numbers_differ_in_count(SampleRows rows);
/// Tells whether the rows are like "1;2,3" or "1: [2, 3]", which fall apart into names that are
/// made of several numbers.
bool ids_join_numbers(SampleRows rows, bool named);
/// Tells whether many rows name another source only once their fields are cut into pieces. That
/// counts only if each source has one row, or if something is glued to all sources.
bool pieces_are_sources(SampleRows rows, Ends ends, bool with_later_columns);

/// Names what stands behind the source in every row, if that is no target. Otherwise it returns
/// null.
const char* extra_in(SampleRows rows);
/// Tells whether ids hold a list, or a weight, that the rows' separator does not part.
bool has_glued_ids(SampleRows rows, std::size_t first_target);

/// Tells why the rows seem to be something other than sources with their targets. It returns null
/// if they seem sound.
const char* fault_of_lists(SampleRows rows, std::size_t first_target);

/// This advice is given for a layout that no flag of ours reads.
constexpr const char* kWhatWeRead = "write one edge a line, as its source and then its target";
/// Advises the flags that read the start of the input as sound lists, or else returns kWhatWeRead.
/// It tries them with the parser in line_formats/adjacency.cpp, where it is defined.
std::string advice_on_lists(const Parsing& parsing, bool has_header);

}  // namespace pagerank::detail
