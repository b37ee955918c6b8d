// Tables that only look like edge lists.
#pragma once

#include "formats/src/dialect.hpp"

namespace pagerank::detail {

/// Throws for rows that would parse as edges, but are more likely something else. Each message
/// names the flag that says they are edges after all.
void refuse_lookalikes(const TextInput& input, std::span<const SampleRow> rows, bool has_header,
                       const Dialect& dialect, const ReadOptions& options);

}  // namespace pagerank::detail
