// What shows that rows are lists of targets, and that such lists hold more than ids.
#pragma once

#include "formats/src/text/column_names.hpp"

namespace pagerank::detail {

bool numbers_differ_in_count(std::span<const SampleRow> rows);
/// Tells whether the rows are like "1;2,3" or "1: [2, 3]", which fall apart into names that are
/// made of several numbers.
bool ids_join_numbers(std::span<const SampleRow> rows, bool named);
/// Many rows name another source only once they are cut into pieces. Each source has one row, or
/// something is glued to all of them.
bool pieces_are_sources(std::span<const SampleRow> rows, Ends ends, bool with_later_columns);

/// What stands behind the source in every row, if that is no target. Null otherwise.
const char* extra_in(std::span<const SampleRow> rows);
/// Tells whether ids hold a list, or a weight, that the rows' separator does not part.
bool has_glued_ids(std::span<const SampleRow> rows, std::size_t first_target);

/// Tells why the rows seem to be something else than sources with their targets. Null if they do
/// not.
const char* fault_of_lists(std::span<const SampleRow> rows, std::size_t first_target);

/// The advice for a layout that no flag of ours reads.
constexpr const char* kWhatWeRead = "write one edge a line, as its source and then its target";

}  // namespace pagerank::detail
