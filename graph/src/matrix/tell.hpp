// These functions call the caller's callbacks, where there are any.
#pragma once

#include "base/src/wording.hpp"
#include "pagerank/graph.hpp"

namespace pagerank::detail {

inline void tell(const Progress& progress, std::string_view phase, std::uint64_t done,
                 std::uint64_t total) {
  if (progress) progress(phase, static_cast<double>(done), static_cast<double>(total));
}

inline void tell(const Note& note, std::string_view text) {
  if (note) note(text);
}

/// A text that may name options is told by tell_note() or tell_warning(), which spell those in the
/// caller's wording.
inline void tell_note(const BuildOptions& options, std::string_view text) {
  if (options.note) options.note(worded(text, options.wording));
}

inline void tell_warning(const BuildOptions& options, std::string_view text) {
  if (!options.warning) return tell_note(options, text);
  options.warning(worded(text, options.wording));
}

}  // namespace pagerank::detail
