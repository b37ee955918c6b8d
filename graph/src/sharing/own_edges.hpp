// The edges into one process's stripes come with nodes as their sources, and are stored with slots.
#pragma once

#include <variant>

#include "graph/src/matrix/matrix.hpp"
#include "graph/src/sharing/owners.hpp"
#include "graph/src/store/segment.hpp"

namespace pagerank::detail {

using OwnEdges = std::variant<HeldSlabs, PlacedSegments>;

/// Gives the matrix these edges, with slots for their sources, and returns the exchange that fills
/// the slots. Every process of the team must call one of the two overloads.
Exchange store_by_slots(HeldSlabs held, const Owners& owners, Matrix& matrix);
/// Stores edges that stay in a file. The file is only read, so its sources are renumbered anew in
/// every sweep.
Exchange store_by_slots(PlacedSegments segments, const Owners& owners, Matrix& matrix);

}  // namespace pagerank::detail
