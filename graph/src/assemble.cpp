#include "graph/src/assemble.hpp"

#include "base/src/fail.hpp"
#include "graph/src/sharing/distribute.hpp"
#include "graph/src/store/memory_store.hpp"
#include "graph/src/store/sqlite_store.hpp"
#include "graph/src/store/stripe_file.hpp"
#include "graph/src/store/triplet_store.hpp"

namespace pagerank::detail {
namespace {

void adopt(Matrix& matrix, const Stored& stored) {
  matrix.facts = stored.facts;
  matrix.out_links = stored.out_links;
  if (matrix.plan.layout == EdgeLayout::triplets) {
    matrix.triplets = database_triplets(stored);
  } else {
    matrix.store = stored.store;
  }
}

void build_in_memory(Matrix& matrix, const RowSource& source) {
  const Shape& shape = source.shape();
  matrix.out_links = OutLinks({0, shape.nodes}, shape.weighted, false, {});
  const std::uint64_t expected = Slab::bytes_for(0, shape.edges, shape.weighted);
  const auto arena = std::make_shared<Arena>(std::min(expected + expected / 4, 256 * kMiB));
  std::vector<Slab> slabs(shape.chunks());
  matrix.facts = build_slabs(
      source, {0, shape.chunks()}, matrix.plan, matrix.out_links,
      [&](std::size_t bytes, int) { return arena->take(bytes); },
      [&](std::uint64_t chunk, const Slab& slab) { slabs[chunk] = slab; });
  matrix.store = std::make_shared<MemoryStore>(std::move(slabs), arena);
}

void build_without_tiles(Matrix& matrix, const RowSource& source) {
  const Plan& plan = matrix.plan;
  matrix.out_links = OutLinks({0, source.shape().nodes}, source.shape().weighted,
                              plan.storage != Storage::memory, plan.options.work_dir);
  if (plan.layout == EdgeLayout::csr) {
    matrix.facts = build_csr(source, plan, matrix.out_links, matrix.csr);
  } else {
    matrix.triplets = build_triplets(source, plan, matrix.out_links, matrix.facts);
  }
}

template <class T>
Column<T> in_memory(const Column<T>& column) {
  Column<T> copy(column.range());
  if (!column.range().empty()) column.copy(column.range(), copy.at(column.range().begin));
  return copy;
}

/// The file's slabs serve as they are wherever its tiles are the plan's.
void load_into_memory(Matrix& matrix, const Stored& stored) {
  matrix.facts = stored.facts;
  matrix.out_links = stored.out_links;
  matrix.out_links.degrees = in_memory(stored.out_links.degrees);
  matrix.out_links.weights = in_memory(stored.out_links.weights);
  HeldSlabs loaded = load_stripes(stored, {0, stored.tiling.stripes.count()}, matrix.plan);
  matrix.store = std::make_shared<MemoryStore>(std::move(loaded.slabs), loaded.memory);
}

void prepare_in_links(Matrix& matrix) {
  Plan& plan = matrix.plan;
  const auto store = std::static_pointer_cast<const MemoryStore>(matrix.store);
  const InLinks::Job job{
      {store, &store->batch()}, plan.tiling.tiles, matrix.out_links, matrix.threads()};
  matrix.pulls = plan.ranks_stay_cached && InLinks::beat_slabs(job);
  std::uint64_t bytes =
      InLinks::peak_bytes(matrix.nodes(), matrix.facts.edges, matrix.out_links.weighted);
  // Beside the slabs they may never be made, so they must leave half of the room to other solves.
  plan.allows_in_links = matrix.pulls || 2 * bytes <= plan.spare_bytes;
  if (!plan.allows_in_links) return;
  matrix.lazy_in_links = std::make_shared<LazyInLinks>(job);
  if (matrix.pulls) {
    bytes = matrix.in_links().resident_bytes();
    matrix.store.reset();
  }
  plan.spare_bytes -= std::min(plan.spare_bytes, bytes);
}

void lay_out_alone(Matrix& matrix, const Input& input) {
  const Plan& plan = matrix.plan;
  matrix.first_stripes = {0, plan.tiling.stripes.count()};
  const bool same_tiles = input.stored && input.stored->tiling.tiles == plan.tiling.tiles;
  if (input.job().keeps_store(plan)) {
    adopt(matrix, *input.stored);
  } else if (plan.layout != EdgeLayout::tiles && plan.storage != Storage::sqlite) {
    build_without_tiles(matrix, *input.rows);
  } else if (same_tiles && input.stored->kind == Storage::file && plan.storage == Storage::memory) {
    load_into_memory(matrix, *input.stored);
  } else if (plan.storage == Storage::memory) {
    build_in_memory(matrix, *input.rows);
  } else if (plan.storage == Storage::file) {
    const auto file = File::scratch(plan.options.work_dir);
    write_stripe_file(*input.rows, {}, plan, *file);
    adopt(matrix, open_stripe_file(file));
  } else {
    adopt(matrix, build_scratch_database(*input.rows, plan));
  }
}

BuildOptions for_team(BuildOptions options) {
  if (options.method != Method::block_stripe) {
    fail<OptionError>(
        ABOUT("method") "processes share a graph by stripes, so the method must be block-stripe");
  }
  if (options.kernel == Kernel::plain) {
    fail<OptionError>(ABOUT("kernel") "the plain kernel runs in one process; use the tuned one");
  }
  if (options.storage == Storage::sqlite) {
    fail<OptionError>(
        ABOUT("storage") "several processes keep the matrix in memory or in a file, not in SQLite");
  }
  if (options.ranks.value_or(Storage::memory) != Storage::memory) {
    fail<OptionError>(
        ABOUT("ranks") "several processes keep the ranks in memory; add processes to fit");
  }
  options.ranks = Storage::memory;
  return options;
}

}  // namespace

Plan plan_for(Job job, const BuildOptions& options) {
  job.processes = this_team()->size();
  if (job.processes > 1) return make_plan(job, for_team(options));
  Plan plan = make_plan(job, options);
  const Shape& shape = job.shape;
  const bool copies_matrix = plan.storage != Storage::memory && !job.keeps_store(plan);
  const std::uint64_t scratch_bytes =
      (plan.ranks == Storage::file ? 4 * sizeof(double) * shape.nodes : 0) +
      (copies_matrix ? Slab::bytes_for(0, shape.edges + shape.nodes, shape.weighted) : 0);
  if (scratch_bytes != 0) File::scratch(options.work_dir)->require_room(scratch_bytes);
  return plan;
}

Graph assemble(Input input, const BuildOptions& options) {
  const auto matrix = std::make_shared<Matrix>();
  matrix->plan = plan_for(input.job(), options);
  matrix->labels = input.labels;
  matrix->original = input.original;

  if (matrix->team->size() > 1) {
    distribute(*matrix, input, for_team(options));
  } else {
    lay_out_alone(*matrix, input);
  }
  input.check(matrix->facts);
  input.tell_summary(matrix->facts, options);
  input = {};  // The in-links can use its memory.
  if (matrix->plan.allows_in_links) prepare_in_links(*matrix);
  // The graph may outlive what these refer to.
  matrix->plan.options.progress = nullptr;
  matrix->plan.options.note = nullptr;
  matrix->plan.options.warning = nullptr;
  matrix->plan.options.wording = nullptr;
  if (options.memory != 0) release_free_memory();
  return GraphAccess::wrap(matrix);
}

}  // namespace pagerank::detail
