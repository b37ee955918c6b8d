#pragma once

#include <memory>
#include <vector>

#include "graph/src/matrix/building/input.hpp"
#include "graph/src/store/segment.hpp"

namespace pagerank::detail {

/// Reads `source` twice: once to size the stripes, once to write each where it belongs.
Facts write_stripe_file(const RowSource& source, const Labels& labels, const Plan& plan,
                        const File& file);

/// Reads the header and the index. The rest is checked as it is read.
Stored open_stripe_file(const std::shared_ptr<const File>& file);

/// The functions from here on take what open_stripe_file() returned.
std::vector<std::uint64_t> stripe_edges(const Stored& stored);
HeldSlabs load_stripes(const Stored& stored, Range stripes, const Plan& plan);
PlacedSegments locate_segments(const Stored& stored, Range stripes);

}  // namespace pagerank::detail
