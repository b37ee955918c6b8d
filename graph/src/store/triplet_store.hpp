#pragma once

#include <memory>

#include "graph/src/matrix/building/builder.hpp"
#include "graph/src/matrix/structures/triplet_list.hpp"

namespace pagerank::detail {

/// Lays out plain stripes, in memory or in a scratch file as the plan says.
std::shared_ptr<const TripletStore> build_triplets(const RowSource& source, const Plan& plan,
                                                   const OutLinks& out_links, Facts& facts);

}  // namespace pagerank::detail
