#pragma once

#include "formats/src/parsers.hpp"

namespace pagerank::detail {

/// Opened is a graph file that has been read but not laid out.
struct Opened {
  Input input{};
  std::string name{};
  std::string format{};
  Reading reading{};
  bool is_stored = false;
};

/// Reads a text graph of any format and in any packing, with the files that belong to it.
Opened read_text(const std::shared_ptr<File>& file, const std::string& path,
                 const ReadOptions& read, const BuildOptions& build);

/// LDBC keeps the nodes of NAME.e in NAME.v, and its direction in NAME.properties. This gives such
/// a path, or nothing if `path` is not of that kind.
std::string ldbc_companion(const std::string& path, const char* extension);

}  // namespace pagerank::detail
