#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <charconv>

#include "graph/src/matrix/edge_types/triplets.hpp"
#include "graph/src/store/sqlite_store.hpp"

namespace pagerank::detail {
namespace {

/// Rows go in with no journal: the file has no name until it is complete.
constexpr const char* kSchema = R"(
  PRAGMA page_size = 16384; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
  PRAGMA locking_mode = EXCLUSIVE;
  BEGIN;
  CREATE TABLE part(part_num INTEGER, src INTEGER, degree INTEGER NOT NULL, dest TEXT NOT NULL,
                    weight TEXT, PRIMARY KEY(part_num, src)) WITHOUT ROWID;
  CREATE TABLE node(node INTEGER PRIMARY KEY, id NOT NULL, degree INTEGER NOT NULL,
                    out_weight REAL);
  CREATE TABLE stripe(part_num INTEGER PRIMARY KEY, checksum INTEGER NOT NULL);
)";

/// SQLite wants a path. The name is removed as soon as SQLite has opened it.
struct ScratchDatabase {
  explicit ScratchDatabase(const std::string& work_dir) {
    const std::string folder = scratch_folder(work_dir);
    std::string path = folder + "/pagerank-XXXXXX";
    file = std::make_shared<File>(mkostemp(path.data(), O_CLOEXEC),
                                  "a scratch database in " + folder, "create");
    const std::unique_ptr<const char, int (*)(const char*)> name(path.c_str(), unlink);
    database = std::make_unique<Database>(path, file->name(), true);
    database->execute(kSchema);
  }

  std::shared_ptr<File> file;
  std::unique_ptr<Database> database;
};

template <class T>
std::string_view json_array(std::span<const T> values, std::string& text) {
  text.clear();
  std::array<char, 32> entry{','};
  for (const T value : values) {
    text.append(entry.data(), std::to_chars(&entry[1], &entry.back(), value).ptr);
  }
  text[0] = '[';
  return text += ']';
}

class Filler {
 public:
  Filler(const Database& database, const RowSource& source, const Plan& plan)
      : database_(database),
        source_(source),
        plan_(plan),
        shape_(source.shape()),
        out_links_({0, shape_.nodes}, shape_.weighted, true, plan.options.work_dir),
        checksums_(plan.tiling.stripes.count()) {}

  Facts fill(const Labels& labels) {
    Statement insert(database_, "INSERT INTO part VALUES(?, ?, ?, ?, ?)");
    const Facts facts = build_streaming(source_, {0, source_.shape().chunks()}, plan_, out_links_,
                                        "filling the database",
                                        [&](const Slab& slab) { insert_parts(slab, insert); });
    Statement insert_stripe(database_, "INSERT INTO stripe VALUES(?, ?)");
    for (std::uint64_t stripe = 0; stripe < checksums_.size(); ++stripe) {
      insert_stripe.with(stripe, checksums_[stripe]).step();
    }
    insert_graph(facts, labels.named(), insert_nodes(labels));
    database_.execute(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}; COMMIT",
                                  kDatabaseId, kDatabaseVersion)
                          .c_str());
    return facts;
  }

 private:
  void insert_parts(const Slab& slab, Statement& insert) {
    chunk_edges_ = std::max<std::uint64_t>(chunk_edges_, slab.edges());
    const auto degrees = out_links_.degrees.read(slab.source_range, degree_scratch_);
    for_each_stripe(slab, plan_.tiling, [&](std::uint64_t stripe, const Slab& part) {
      for_each_triplet(part, plan_.tiling, rows_, [&](const Triplet& triplet) {
        checksums_[stripe] += checksum_of(triplet);
        insert.with(stripe, std::uint64_t{triplet.source},
                    std::uint64_t{degrees[triplet.source - slab.source_range.begin]},
                    json_array(triplet.destinations, destination_text_));
        if (shape_.weighted) insert.bind(5, json_array(triplet.weights, weight_text_));
        insert.step();
      });
    });
  }

  std::uint64_t insert_nodes(const Labels& labels) {
    Statement insert(database_, "INSERT INTO node VALUES(?, ?, ?, ?)");
    Buffer<double> scratch;
    std::uint64_t hash = 0;
    out_links_.degrees.scan({0, shape_.nodes}, [&](std::uint64_t first, auto degrees) {
      const auto weights = shape_.weighted
                               ? out_links_.weights.read({first, first + degrees.size()}, scratch)
                               : std::span<double>();
      for (std::uint64_t row = 0; row < degrees.size(); ++row) {
        const std::string id = labels.id(first + row);
        insert.with(first + row, std::string_view(id), std::uint64_t{degrees[row]});
        // SQLite's integers are signed, so larger ids stay text.
        const std::uint64_t number = labels.named() ? UINT64_MAX : labels.number(first + row);
        if (number <= INT64_MAX) insert.bind(2, number);
        if (shape_.weighted) insert.bind(4, weights[row]);
        insert.step();
        hash = hash_node(hash, id, degrees[row], shape_.weighted ? weights[row] : 0);
      }
      plan_.report("storing nodes", first, shape_.nodes);
    });
    return hash;
  }

  void insert_graph(const Facts& facts, bool named, std::uint64_t node_hash) {
    const Tiling& tiling = plan_.tiling;
    const GraphRow row{shape_.nodes,
                       facts.edges,
                       facts.dead_ends,
                       facts.checksum,
                       shape_.weighted ? 1U : 0U,
                       named ? 1U : 0U,
                       tiling.stripes.width(),
                       tiling.stripes.divisor(),
                       tiling.tiles_per_stripe,
                       shape_.chunk_nodes,
                       chunk_edges_};
    std::string sql =
        fmt::format("CREATE TABLE graph({}, hash); INSERT INTO graph VALUES(", GraphRow::kColumns);
    for (const std::uint64_t value : std::bit_cast<GraphRow::Values>(row)) {
      sql += fmt::format("{}, ", static_cast<std::int64_t>(value));
    }
    sql += fmt::format("{})", static_cast<std::int64_t>(hash_bytes(bytes_of(row), node_hash)));
    database_.execute(sql.c_str());
  }

  const Database& database_;
  const RowSource& source_;
  const Plan& plan_;
  const Shape& shape_;
  OutLinks out_links_;
  std::vector<std::uint64_t> checksums_;
  std::uint64_t chunk_edges_ = 0;
  Rows rows_;
  Buffer<std::uint32_t> degree_scratch_;
  std::string destination_text_;
  std::string weight_text_;
};

}  // namespace

Facts write_database(const RowSource& source, const Labels& labels, const Plan& plan,
                     const File& output) {
  const ScratchDatabase scratch(plan.options.work_dir);
  const Facts facts = Filler(*scratch.database, source, plan).fill(labels);
  output.append_all_of(*scratch.file);
  return facts;
}

Stored build_scratch_database(const RowSource& source, const Plan& plan) {
  const ScratchDatabase scratch(plan.options.work_dir);
  Filler(*scratch.database, source, plan).fill({});
  return open_database(*scratch.database, scratch.file, plan.options);
}

}  // namespace pagerank::detail
