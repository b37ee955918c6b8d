#pragma once

#include "pagerank/source.hpp"

namespace pagerank {

/// Writes the format that the extension names: .stripes, .sqlite, .mtx, .triplets, and otherwise an
/// edge list. The file appears whole or not at all. `build` gives the blocks and the memory cap.
Counts save(const Source& source, const std::string& path, const BuildOptions& build = {});

}  // namespace pagerank
