#pragma once

#include "graph/src/matrix/labels.hpp"

namespace pagerank::detail {

/// Returns a warning of names that differ only in leading zeros, letter case, Unicode form, spaces
/// round them or a final dot. It is empty if there are no such names.
std::string warning_of_twins(const Labels& labels, std::uint64_t nodes, int most_threads,
                             std::uint64_t spare_bytes);

}  // namespace pagerank::detail
