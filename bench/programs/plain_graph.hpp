// A graph in the form that the simplest program can read.
#pragma once

#include "cli/shared/settings.hpp"

namespace pagerank::cli {

/// A file of "source target" lines, in the order of the sources, with the weight behind if there is
/// one. The ids are 0 to `nodes` - 1 and all occur, so nodes without edges are left out.
struct PlainGraph {
  std::string path;
  Counts counts;
  bool weighted = false;

  /// Takes the file as it is.
  [[nodiscard]] ReadOptions reading() const {
    return {.format = InputFormat::edges,
            .header = false,
            .weights = weighted,
            .count_duplicates = true};
  }
};

/// It ignores the layout in `settings`, except for what limits the resources.
PlainGraph write_plain_graph(const Settings& settings, const std::string& path);

BuildOptions resources_of(const BuildOptions& build);

}  // namespace pagerank::cli
