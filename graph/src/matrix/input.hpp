#pragma once

#include <memory>
#include <string>

#include "graph/src/matrix/builder.hpp"
#include "graph/src/matrix/labels.hpp"
#include "graph/src/matrix/store.hpp"

namespace pagerank::detail {

/// A stripe file or a SQLite store, opened.
struct Stored {
  Storage kind = Storage::file;
  std::string name;
  Shape shape;
  Tiling tiling;
  Facts facts;
  Labels labels;
  OutLinks out_links;
  std::shared_ptr<const DiskStore> store;
};

/// A graph that is not laid out yet, or not necessarily as wanted.
struct Input {
  std::shared_ptr<const RowSource> rows;
  Labels labels{};
  std::shared_ptr<const Stored> stored{};

  [[nodiscard]] Job job() const;
  /// Throws if what was read from a stored file is not what the file says it holds.
  void check(const Facts& read) const;
};

Input input_of(Stored stored);

}  // namespace pagerank::detail
