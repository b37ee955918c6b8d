// A graph can be stored in SQLite. docs/stored-formats.md is the specification.
#pragma once

#include <array>

#include "graph/src/matrix/building/input.hpp"
#include "graph/src/matrix/edge_types/triplet_list.hpp"
#include "graph/src/store/database.hpp"

namespace pagerank::detail {

constexpr std::uint64_t kDatabaseId = 0x50524E4B;  // "PRNK"
constexpr std::uint64_t kDatabaseVersion = 1;

/// A GraphRow is the one row of the table `graph`.
struct GraphRow {
  std::uint64_t nodes, edges, dead_ends, checksum, weighted, named, stripe_width, stripe_divisor,
      tiles_per_stripe, chunk_nodes, chunk_edges;

  using Values = std::array<std::uint64_t, 11>;
  static constexpr const char* kColumns =
      "nodes, edges, dead_ends, checksum, weighted, named, stripe_width, stripe_divisor, "
      "tiles_per_stripe, chunk_nodes, chunk_edges";
};

/// This hash is chained over the table `node` in order, and then over the GraphRow.
inline std::uint64_t hash_node(std::uint64_t before, std::string_view id, std::uint64_t degree,
                               double out_weight) {
  return hash_bytes(std::as_bytes(std::span(id)),
                    mix(mix(before + degree) + std::bit_cast<std::uint64_t>(out_weight)));
}

Facts write_database(const RowSource& source, const Labels& labels, const Plan& plan,
                     const File& output);
/// Builds a store in the work folder that vanishes with its last user.
Stored build_scratch_database(const RowSource& source, const Plan& plan);

/// `file` is the database's own.
Stored open_database(const Database& database, std::shared_ptr<const File> file,
                     const BuildOptions& options);

/// The rows of what open_database() returned are triplets already.
std::shared_ptr<const TripletStore> database_triplets(const Stored& stored);

}  // namespace pagerank::detail
