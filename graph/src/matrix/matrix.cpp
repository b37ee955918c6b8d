#include "graph/src/matrix/matrix.hpp"

#include "graph/src/base/fail.hpp"
#include "graph/src/base/machine.hpp"
#include "graph/src/matrix/distribute.hpp"
#include "graph/src/store/memory_store.hpp"
#include "graph/src/store/sqlite_store.hpp"
#include "graph/src/store/stripe_file.hpp"

namespace pagerank {
namespace detail {
namespace {

/// Reads a stored matrix back by source, to stripe it differently or write it as text.
class StoredRows : public RowSource {
 public:
  explicit StoredRows(std::shared_ptr<const Stored> stored) : stored_(std::move(stored)) {
    shape_ = stored_->shape;
  }

  void read(std::uint64_t chunk, Rows& rows) const override {
    rows.reset(shape_.chunk(chunk), shape_.weighted);
    Buffer<std::uint32_t> scratch;
    const auto degrees = stored_->out_links.degrees.read(rows.sources, scratch);
    std::uint64_t announced = 0;
    for (const std::uint32_t degree : degrees) announced += degree;
    if (announced > shape_.chunk_edges) refuse();
    rows.degrees.assign(degrees.begin(), degrees.end());
    rows.allocate_edges();

    std::vector<std::uint32_t> next = rows.starts();
    stored_->store->edges_from(rows.sources, [&](Node source, Node destination, double weight) {
      const std::uint64_t row = source - rows.sources.begin;
      if (degrees[row]-- == 0) refuse();
      rows.destinations[next[row]] = destination;
      if (rows.weighted) rows.weights[next[row]] = weight;
      ++next[row];
      --announced;
    });
    if (announced != 0) refuse();
  }

 private:
  [[noreturn]] void refuse() const {
    fail<InputError>("{}: the file is damaged (its edges and degrees disagree)", stored_->name);
  }

  std::shared_ptr<const Stored> stored_;
};

void adopt(Matrix& matrix, const Stored& stored) {
  matrix.facts = stored.facts;
  matrix.out_links = stored.out_links;
  matrix.store = stored.store;
}

void build_in_memory(Matrix& matrix, const RowSource& source) {
  const Shape& shape = source.shape();
  matrix.out_links = OutLinks({0, shape.nodes}, shape.weighted, false, {});
  const std::uint64_t expected = Slab::bytes_for(0, shape.edges, shape.weighted);
  const auto arena = std::make_shared<Arena>(std::min(expected + expected / 4, 256 * kMiB));
  std::vector<Slab> slabs;
  matrix.facts =
      build_resident(source, {0, shape.chunks()}, matrix.plan, matrix.out_links, *arena, slabs);
  matrix.store = std::make_shared<MemoryStore>(std::move(slabs), arena);
}

void lay_out_alone(Matrix& matrix, const Input& input) {
  const Plan& plan = matrix.plan;
  const Range all_stripes{0, plan.tiling.stripes.count()};
  matrix.first_stripes = {0, all_stripes.end};
  const bool same_stripes = input.stored && input.stored->tiling.stripes == plan.tiling.stripes;
  if (same_stripes && input.stored->kind == plan.storage) {
    adopt(matrix, *input.stored);
  } else if (same_stripes && input.stored->kind == Storage::file &&
             plan.storage == Storage::memory) {
    adopt(matrix, *input.stored);
    matrix.store = load_stripes(*input.stored, all_stripes, plan);
  } else if (plan.storage == Storage::memory) {
    build_in_memory(matrix, *input.rows);
  } else if (plan.storage == Storage::file) {
    const auto file = File::scratch(plan.options.work_dir);
    write_stripe_file(*input.rows, {}, plan, *file);
    adopt(matrix, open_stripe_file(file));
  } else {
    adopt(matrix, build_scratch_database(*input.rows, plan));
  }
  if (!plan.packs_in_links) return;
  matrix.store->scanner(plan)->scan(all_stripes, [&](const Batch& whole, bool) {
    matrix.in_links.emplace(whole, plan.tiling.tiles, plan.options.threads);
  });
}

}  // namespace

Job Input::job() const {
  Job job{.shape = rows->shape(), .label_bytes = labels.resident_bytes()};
  if (stored) {
    job.stored = stored->tiling;
    job.stored_as = stored->kind;
  }
  return job;
}

void Input::check(const Facts& read) const {
  if (stored && stored->facts.checksum != read.checksum) {
    fail<InputError>("{}: the file is damaged (its edges do not give its checksum)", stored->name);
  }
}

Input input_of(Stored stored) {
  const auto shared = std::make_shared<const Stored>(std::move(stored));
  return {std::make_shared<StoredRows>(shared), shared->labels, shared};
}

Plan plan_for(Job job, BuildOptions options, const Team& team) {
  job.processes = team.size();
  if (team.size() > 1) {
    if (options.method != Method::block_stripe) {
      fail<OptionError>("processes share a graph by stripes, so the method must be block-stripe");
    }
    if (options.storage.value_or(Storage::memory) != Storage::memory ||
        options.ranks.value_or(Storage::memory) != Storage::memory) {
      fail<OptionError>("several processes keep matrix and ranks in memory; add processes to fit");
    }
    options.storage = options.ranks = Storage::memory;
    options.reserved += 24 * kMiB;  // The MPI library's own.
  }
  Plan plan = make_plan(job, options);
  const Shape& shape = job.shape;
  const bool copies_matrix = !job.stored && plan.storage != Storage::memory;
  const std::uint64_t scratch_bytes =
      (plan.ranks == Storage::file ? 4 * sizeof(double) * shape.nodes : 0) +
      (copies_matrix ? Slab::bytes_for(0, shape.edges + shape.nodes, shape.weighted) : 0);
  if (scratch_bytes != 0) File::scratch(options.work_dir)->require_room(scratch_bytes);
  return plan;
}

Graph assemble(const Input& input, const BuildOptions& options, Team& team) {
  const auto matrix = std::make_shared<Matrix>();
  matrix->plan = plan_for(input.job(), options, team);
  matrix->labels = input.labels;
  matrix->team = &team;

  if (team.size() > 1) {
    distribute(*matrix, input);
  } else {
    lay_out_alone(*matrix, input);
  }
  input.check(matrix->facts);
  if (options.memory != 0) release_free_memory();
  return Graph(matrix);
}

}  // namespace detail

std::uint64_t Graph::nodes() const { return matrix_->nodes(); }
std::uint64_t Graph::edges() const { return matrix_->facts.edges; }
std::uint64_t Graph::dead_ends() const { return matrix_->facts.dead_ends; }
std::uint64_t Graph::blocks() const { return matrix_->plan.blocks.count(); }
std::uint64_t Graph::checksum() const { return matrix_->facts.checksum; }

std::string Graph::id(Node node) const {
  if (node >= nodes()) detail::fail<OptionError>("there is no node {}", node);
  return matrix_->labels.id(node);
}

std::optional<Node> Graph::find(std::string_view id) const {
  return matrix_->labels.find(id, nodes());
}

}  // namespace pagerank
