// Other programs get their graph in the form that the simplest of them can read.
#pragma once

#include "cli/shared/settings.hpp"

namespace pagerank::cli {

/// A PlainGraph is a file of "source target" lines, in the order of the sources, with the weight
/// behind if there is one. The ids are 0 to `nodes` - 1 and all occur, so nodes without edges are
/// left out.
struct PlainGraph {
  std::string path;
  Counts counts;
  bool weighted = false;

  /// Returns the options that read the file as it is, with its repeated edges.
  [[nodiscard]] ReadOptions reading() const {
    return {.format = InputFormat::edges,
            .header = false,
            .weights = weighted,
            .count_duplicates = true};
  }
};

/// Writes the graph of `settings` to `path`. Of the build options it heeds only the resources.
PlainGraph write_plain_graph(const Settings& settings, const std::string& path);

BuildOptions resources_of(const BuildOptions& build);

}  // namespace pagerank::cli
