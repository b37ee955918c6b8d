// Calls the caller's callbacks, where there are any.
#pragma once

#include "pagerank/graph.hpp"

namespace pagerank::detail {

inline void tell(const Progress& progress, std::string_view phase, std::uint64_t done,
                 std::uint64_t total) {
  if (progress) progress(phase, static_cast<double>(done), static_cast<double>(total));
}

inline void tell(const Note& note, std::string_view text) {
  if (note) note(text);
}

}  // namespace pagerank::detail
