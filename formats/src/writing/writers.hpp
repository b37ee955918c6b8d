// These functions write graphs as text.
#pragma once

#include "base/src/output_file.hpp"
#include "graph/src/matrix/building/input.hpp"
#include "graph/src/matrix/matrix.hpp"

namespace pagerank::detail {

/// These two writers tell the plan's callback what their format loses.
Facts write_edge_list(const Input& input, bool csv, const Plan& plan, TextWriter& out);
Facts write_matrix_market(const Input& input, const Plan& plan, TextWriter& out);

/// Writes the triplets stripe by stripe. The matrix must be on disk, where a scan yields the asked
/// stripe alone.
void write_triplets(const Matrix& matrix, TextWriter& out);

}  // namespace pagerank::detail
