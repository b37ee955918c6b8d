// An Input is what readers and models hand to assemble(): rows, ids, and a stored layout if there
// is one.
#pragma once

#include <memory>
#include <string>

#include "graph/src/matrix/building/builder.hpp"
#include "graph/src/matrix/edge_types/store.hpp"
#include "graph/src/matrix/labels.hpp"
#include "pagerank/build.hpp"

namespace pagerank::detail {

/// A Stored is a stripe file or a SQLite store that has been opened.
struct Stored {
  Storage kind = Storage::file;
  std::string name;
  Shape shape;
  Tiling tiling;
  Facts facts;
  Labels labels;
  OutLinks out_links;
  std::shared_ptr<const Store> store;
  /// The snapshot keeps the store as it is, from opening it to the end of the build.
  std::shared_ptr<const void> snapshot;
};

struct Summary {
  /// The line tells what a file held, how it was understood, and what was merged or ignored.
  std::string line;
  std::vector<std::string> warnings;
};

/// An Input is a graph that is not laid out yet, or not necessarily as wanted.
struct Input {
  std::shared_ptr<const RowSource> rows;
  Labels labels{};
  std::shared_ptr<const Stored> stored{};
  /// A random model has no summary.
  std::function<Summary(const Facts&)> summary{};
  /// If the rows are a lift, `original` is the graph that they copy. The verifier works out its
  /// ranks.
  std::shared_ptr<const SparseRows> original{};

  [[nodiscard]] Job job() const;
  void check(const Facts& read) const { rows->check(read.checksum); }
  /// Tells the summary and its warnings. All processes of the team must call it, once they have
  /// read every row.
  void tell_summary(const Facts& read, const BuildOptions& options) const;
};

Input input_of(Stored stored);

}  // namespace pagerank::detail
