#pragma once

#include <string>

#include "base/src/output_file.hpp"
#include "graph/src/assemble.hpp"

namespace pagerank::detail {

/// Throws for a name that promises a well-known format which is never written.
void refuse_misleading_extension(const std::string& path);

/// Writes a graph in the format that the path's extension names, within the memory cap.
class GraphSaver {
 public:
  /// Fails here, before any work, if the path cannot be written.
  explicit GraphSaver(const std::string& path);
  Facts save(const Input& input, BuildOptions options);

 private:
  std::string extension_;
  OutputFile output_;
};

}  // namespace pagerank::detail
