// These signs show that a table is an adjacency matrix, and where its labels and cells are.
#pragma once

#include "formats/src/text_format.hpp"

namespace pagerank::detail {

bool is_true_cell(std::string_view cell);
bool is_blank_cell(std::string_view cell);

/// Reads a fraction such as "1/3", as courses write it.
std::optional<double> fraction_in(std::string_view cell);
bool is_cell(std::string_view cell);
/// Tells whether all fields but the first, which may be a label, can be cells of a matrix.
bool has_only_cells(const SampleRow& row);

/// Returns the rows below any titles and any count of the nodes, which stand alone in their rows.
SampleRows below_titles(SampleRows rows);

/// Drops the last columns while they hold only words, as a column of remarks does. It returns how
/// many it dropped.
std::size_t drop_remarks(std::vector<SampleRow>& sample);

/// Returns the place of the first column label in `top`, if the same labels open the rows below.
std::optional<std::size_t> first_label(const SampleRow& top, SampleRows below);

/// Tells whether the columns bear the labels of the rows in another spelling, as R makes "X1" of
/// "1".
bool respells_labels(const SampleRow& top, SampleRows below);

/// Tells whether the label is what pandas or R call a row or a column without a name: 0, 1, V1 or
/// [,1].
bool is_default_label(std::string_view label, std::size_t place);
bool has_default_labels(const SampleRow& top, std::size_t first);

/// Tells whether the first row only numbers the columns of a square below it. The sample may be
/// cut.
bool opens_with_numbers(SampleRows rows);
bool opens_matrix(const Opening& opening);

enum class Density : std::uint8_t { none, wide, square };

/// Tells whether the first rows of a table, below its header, are more like a matrix than like
/// edges.
Density density_of(SampleRows rows, const std::optional<SampleRow>& header);

}  // namespace pagerank::detail
