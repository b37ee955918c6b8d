#include <mutex>

#include "base/src/fail.hpp"
#include "base/src/spool.hpp"
#include "base/src/text.hpp"
#include "graph/src/matrix/edge_types/triplets.hpp"
#include "graph/src/store/sqlite_store.hpp"

namespace pagerank::detail {
namespace {

template <class T>
bool parse_json_array(std::string_view text, std::vector<T>& values) {
  values.clear();
  if (!text.starts_with('[') || !text.ends_with(']')) return false;
  const char* last = &text.back();
  for (const char* next = text.data(); next != last;) {
    const auto [end, error] = read_number(next + 1, last, values.emplace_back());
    if (error != std::errc() || (end != last && *end != ',')) return false;
    next = end;
  }
  return true;
}

class SqliteStore : public Store {
 public:
  SqliteStore(Database opened, std::shared_ptr<const File> file, const Stored& stored)
      : database(std::move(opened)),
        tiling(stored.tiling),
        shape(stored.shape),
        file_(std::move(file)) {
    Statement stripes(database, "SELECT checksum FROM stripe ORDER BY part_num");
    while (stripes.step()) checksums.push_back(stripes.integer(0));
    if (checksums.size() != tiling.stripes.count()) database.refuse("stripes are missing");
  }

  [[nodiscard]] std::unique_ptr<Scanner> scanner(const Plan& plan) const override;
  [[nodiscard]] const File* file() const override { return file_.get(); }
  [[nodiscard]] std::shared_ptr<const void> snapshot() const override {
    return database.snapshot();
  }

  void edges_from(Range sources, const EdgeVisit& visit) const override {
    for (std::uint64_t stripe = 0; stripe < checksums.size(); ++stripe) {
      read(stripe, sources, [&](const Triplet& triplet) {
        for (std::size_t i = 0; i < triplet.destinations.size(); ++i) {
          visit(triplet.source, triplet.destinations[i], shape.weighted ? triplet.weights[i] : 1);
        }
      });
    }
  }

  template <class Visit>
  void read(std::uint64_t stripe, Range sources, Visit&& visit) const {
    const std::lock_guard lock(database.mutex());
    const Range block = tiling.stripes.range(stripe);
    for (select_.with(stripe, sources.begin, sources.end); select_.step();) {
      const bool sound =
          sources.contains(select_.integer(0)) && parse_json_array(select_.text(1), nodes_) &&
          std::all_of(nodes_.begin(), nodes_.end(), [&](Node n) { return block.contains(n); }) &&
          (!shape.weighted ||
           (parse_json_array(select_.text(2), weights_) && weights_.size() == nodes_.size()));
      if (!sound) database.refuse(fmt::format("a row of part {} is wrong", stripe));
      sources.begin = select_.integer(0) + 1;
      visit(Triplet{static_cast<Node>(select_.integer(0)), nodes_, weights_});
    }
  }

  /// Reads a whole stripe, a chunk of sources at a time, into `rows`, and checks it. Returns the
  /// bytes that it read.
  template <class Use>
  std::uint64_t scan(std::uint64_t stripe, Rows& rows, Use&& use) const {
    database.take_bytes_read();
    std::uint64_t checksum = 0;
    for (std::uint64_t chunk = 0; chunk < shape.chunks(); ++chunk) {
      checksum += read_rows(stripe, shape.chunk(chunk), rows);
      if (rows.edges != 0) use();
    }
    if (checksum != checksums[stripe])
      database.refuse(fmt::format("wrong checksum in part {}", stripe));
    return database.take_bytes_read();
  }

  Database database;
  Tiling tiling;
  Shape shape;
  std::vector<std::uint64_t> checksums;

 private:
  std::uint64_t read_rows(std::uint64_t stripe, Range sources, Rows& rows) const {
    std::uint64_t checksum = 0;
    rows.reset(sources, shape.weighted);
    rows.destinations.room(shape.chunk_edges);
    if (rows.weighted) rows.weights.room(shape.chunk_edges);
    read(stripe, sources, [&](const Triplet& triplet) {
      const std::size_t count = triplet.destinations.size();
      if (rows.edges + count > shape.chunk_edges) database.refuse("too many edges");
      std::copy_n(triplet.destinations.begin(), count, &rows.destinations[rows.edges]);
      if (rows.weighted) std::copy_n(triplet.weights.begin(), count, &rows.weights[rows.edges]);
      rows.degrees[triplet.source - sources.begin] = static_cast<std::uint32_t>(count);
      rows.edges += count;
      checksum += checksum_of(triplet);
    });
    return checksum;
  }

  std::shared_ptr<const File> file_;
  mutable Statement select_{database,
                            "SELECT src, dest, weight FROM part "
                            "WHERE part_num = ? AND src >= ? AND src < ? ORDER BY src"};
  mutable std::vector<Node> nodes_;
  mutable std::vector<double> weights_;
};

/// Turns each chunk of a stripe's rows into a slab, so that the usual kernels sweep it.
class SqliteScanner : public Scanner {
 public:
  explicit SqliteScanner(const SqliteStore& store) : store_(store), builder_(store.tiling) {}

  std::uint64_t scan(Range stripes, const Visit& visit) override {
    std::uint64_t bytes_read = 0;
    for (std::uint64_t stripe = stripes.begin; stripe < stripes.end; ++stripe) {
      bytes_read += store_.scan(stripe, rows_, [&] {
        rows_.index_edges();
        const auto allocate = [&](std::size_t bytes) { return slab_bytes_.room(bytes); };
        visit(Batch({builder_.lay_out(rows_, allocate)}), false);
      });
    }
    return bytes_read;
  }

 private:
  const SqliteStore& store_;
  SlabBuilder builder_;
  Rows rows_;
  Buffer<std::byte> slab_bytes_;
};

std::unique_ptr<Scanner> SqliteStore::scanner(const Plan&) const {
  return std::make_unique<SqliteScanner>(*this);
}

class SqliteTriplets : public TripletStore {
 public:
  explicit SqliteTriplets(std::shared_ptr<const SqliteStore> store) : store_(std::move(store)) {}

  std::uint64_t scan(std::uint64_t stripe, Buffer<std::byte>& scratch,
                     const Visit& visit) const override {
    Rows rows;
    return store_->scan(stripe, rows, [&] {
      const std::uint64_t most_triplets = std::min(rows.edges, rows.sources.size());
      const auto bytes = scratch.room(TripletList::bytes_for(most_triplets, rows.edges, false));
      auto* const words = reinterpret_cast<std::uint32_t*>(bytes.data());
      std::uint32_t* next = words;
      rows.for_each([&](Node source, Range row) {
        if (row.empty()) return;
        *next++ = source;
        *next++ = static_cast<std::uint32_t>(row.size());
        next = std::copy_n(&rows.destinations[row.begin], row.size(), next);
      });
      visit(
          {rows.sources, {words, next}, rows.weighted ? rows.weights.data() : nullptr, rows.edges});
    });
  }

  [[nodiscard]] const File* file() const override { return store_->file(); }
  [[nodiscard]] std::shared_ptr<const void> snapshot() const override { return store_->snapshot(); }

 private:
  std::shared_ptr<const SqliteStore> store_;
};

/// Returns the table's hash.
std::uint64_t read_nodes(const Database& database, const std::string& work_dir, Stored& stored) {
  Spool degrees(work_dir);
  Spool weights(work_dir);
  Spool values(work_dir);
  Spool text(work_dir);
  std::uint64_t hash = 0;
  Statement select(database, "SELECT id, degree, out_weight FROM node ORDER BY node");
  while (select.step()) {
    const std::string_view id = select.text(0);
    hash = hash_node(hash, id, select.integer(1), select.real(2));
    degrees.append(bytes_of(static_cast<std::uint32_t>(select.integer(1))));
    if (stored.shape.weighted) weights.append(bytes_of(select.real(2)));
    if (stored.labels.named()) text.append(std::as_bytes(std::span(id)));
    values.append(
        bytes_of(stored.labels.named() ? text.size() : parse_whole_number(id).value_or(0)));
  }
  if (degrees.size() / sizeof(std::uint32_t) != stored.shape.nodes)
    database.refuse("nodes are missing");
  stored.out_links.weighted = stored.shape.weighted;
  stored.out_links.degrees = degrees.column<std::uint32_t>();
  stored.out_links.weights = weights.column<double>();
  stored.labels.values = values.column<std::uint64_t>();
  stored.labels.text = text.column<char>();
  return hash;
}

void check_identity(const Database& database) {
  Statement marks(database, "SELECT * FROM pragma_application_id, pragma_user_version");
  if (!marks.step() || marks.integer(0) != kDatabaseId) {
    fail<InputError>("{}: a SQLite database, but not a graph store; export its edges as CSV",
                     database.name());
  }
  if (marks.integer(1) > kDatabaseVersion) {
    fail<InputError>("{}: store version {} is newer than this program, which reads {}",
                     database.name(), marks.integer(1), kDatabaseVersion);
  }
}

}  // namespace

Stored open_database(const Database& database, std::shared_ptr<const File> file,
                     const BuildOptions& options) {
  Stored stored;
  stored.snapshot = database.snapshot();
  check_identity(database);
  Statement select(database, fmt::format("SELECT hash, {} FROM graph", GraphRow::kColumns).c_str());
  if (!select.step()) database.refuse("the table graph is empty");
  GraphRow::Values values{};
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = select.integer(static_cast<int>(i) + 1);
  const auto row = std::bit_cast<GraphRow>(values);

  stored.kind = Storage::sqlite;
  stored.name = database.name();
  stored.facts = {row.edges, row.dead_ends, row.checksum};
  stored.shape = {.nodes = row.nodes,
                  .edges = row.edges,
                  .weighted = row.weighted != 0,
                  .chunk_nodes = row.chunk_nodes,
                  .chunk_edges = row.chunk_edges,
                  .held_bytes = 4 * kMiB};
  stored.labels.kind = row.named != 0 ? Labels::Kind::names : Labels::Kind::numbers;
  const std::uint64_t node_hash = read_nodes(database, options.work_dir, stored);
  if (select.integer(0) != hash_bytes(bytes_of(row), node_hash) ||
      !Tiling::possible(row.nodes, row.stripe_width, row.stripe_divisor, row.tiles_per_stripe) ||
      !stored.shape.possible()) {
    database.refuse("wrong checksum in the tables graph and node");
  }
  stored.tiling = Tiling({row.nodes, row.stripe_width, row.stripe_divisor}, row.tiles_per_stripe);
  stored.store = std::make_shared<SqliteStore>(database, std::move(file), stored);
  return stored;
}

std::shared_ptr<const TripletStore> database_triplets(const Stored& stored) {
  return std::make_shared<SqliteTriplets>(
      std::dynamic_pointer_cast<const SqliteStore>(stored.store));
}

}  // namespace pagerank::detail
