#include "graph/src/assemble.hpp"

#include "base/src/fail.hpp"
#include "graph/src/matrix/planning/in_link_choice.hpp"
#include "graph/src/sharing/distribute.hpp"
#include "graph/src/store/memory_store.hpp"

namespace pagerank::detail {
namespace {

/// Only the slabs can show whether in-links pay, so the planner is asked once they are built.
void consider_in_links(Matrix& matrix) {
  const auto store = std::static_pointer_cast<const MemoryStore>(matrix.edges);
  const EdgeLayout* const built = matrix.plan.layout;
  matrix.lazy_in_links = plan_in_links(
      matrix.plan,
      {{store, &store->batch()}, matrix.plan.tiling.tiles, matrix.out_links, matrix.threads()});
  if (matrix.plan.layout != built) matrix.plan.layout->build(matrix, {});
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
  matrix->shape = input.rows->shape();
  matrix->labels = input.labels;
  matrix->original = input.original;

  if (matrix->team->size() > 1) {
    distribute(*matrix, input, for_team(options));
  } else {
    matrix->first_stripes = {0, matrix->plan.tiling.stripes.count()};
    matrix->plan.layout->build(*matrix, input);
  }
  input.check(matrix->facts);
  input.tell_summary(matrix->facts, options);
  input = {};  // The in-links can use the input's memory.
  if (matrix->plan.is_left_to_us) consider_in_links(*matrix);
  // The graph may outlive what the callbacks refer to.
  matrix->plan.options.progress = nullptr;
  matrix->plan.options.note = nullptr;
  matrix->plan.options.warning = nullptr;
  matrix->plan.options.wording = nullptr;
  if (options.memory != 0) release_free_memory();
  return GraphAccess::wrap(matrix);
}

}  // namespace pagerank::detail
