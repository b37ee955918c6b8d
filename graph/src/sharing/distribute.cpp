#include "graph/src/sharing/distribute.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "graph/src/matrix/planning/footprint.hpp"
#include "graph/src/sharing/shared_build.hpp"
#include "graph/src/store/stripe_file.hpp"

namespace pagerank::detail {
namespace {

class Distribution {
 public:
  Distribution(Matrix& matrix, const Input& input, BuildOptions options)
      : matrix_(matrix),
        plan_(matrix.plan),
        team_(*matrix.team),
        input_(input),
        options_(std::move(options)),
        job_(input.job()) {
    job_.processes = team_.size();
    job_.budget_bytes = plan_.budget_bytes;
    // Tiles follow the caches, which may differ between the machines.
    job_.agreed = plan_.tiling = team_.gather_one(plan_.tiling).front();
    plan_.blocks = plan_.tiling.stripes;
  }

  void run() {
    Exchange exchange = std::visit(
        [this](auto edges) { return store_by_slots(std::move(edges), owners_, matrix_); },
        job_.shares_file(plan_) ? read_own() : build_own());
    release_free_memory();  // The lists that this process asked with are no longer needed.

    options_.storage = plan_.storage;
    portion_.exchange_bytes = bytes_of_exchange(exchange);
    plan_again();
    const File* file = matrix_.edges->file();
    const bool on_disk = team_.any(file != nullptr);
    const bool on_device = team_.any(file != nullptr && !file->lives_in_ram());
    matrix_.sharing = std::make_shared<Sharing>(Sharing{
        std::move(exchange), on_disk ? Storage::file : Storage::memory, on_disk && !on_device});
  }

 private:
  OwnEdges read_own() {
    const Stored& stored = *input_.stored;
    assign_stripes(stripe_edges(stored));
    matrix_.facts = stored.facts;
    matrix_.out_links = stored.out_links;
    const Range stripes = matrix_.own_blocks();
    if (plan_.storage == Storage::memory) return load_stripes(stored, stripes, plan_);
    return locate_segments(stored, stripes);
  }

  OwnEdges build_own() {
    SharedBuild build(matrix_, *input_.rows);
    assign_stripes(build.stripe_edges());
    if (plan_.storage != Storage::memory) {
      File::scratch(options_.work_dir)
          ->require_room(Slab::bytes_for(0, portion_.edges, job_.shape.weighted));
    }
    return build.hand_over();
  }

  void assign_stripes(const std::vector<std::uint64_t>& edges) {
    std::vector<std::uint64_t> costs(edges.size());
    for (std::size_t stripe = 0; stripe < edges.size(); ++stripe) {
      costs[stripe] = cost_in_edges(plan_.blocks.range(stripe).size(), edges[stripe]);
    }
    matrix_.first_stripes = balance_stripes(costs, team_.size());
    owners_ = {{}, job_.shape.chunk_nodes, team_.index()};
    for (const std::uint64_t stripe : matrix_.first_stripes) {
      owners_.first_nodes.push_back(plan_.blocks.begin(stripe));
    }
    const Range own = matrix_.own_blocks();
    portion_ = {.nodes = matrix_.own_nodes().size(),
                .edges = std::reduce(edges.data() + own.begin, edges.data() + own.end)};
    plan_again();
    tell_where_stripes_live();
  }

  void plan_again() {
    const bool scratch_in_ram = plan_.scratch_in_ram;
    job_.portion = portion_;
    plan_ = make_plan(job_, options_);
    plan_.scratch_in_ram = scratch_in_ram;
  }

  void tell_where_stripes_live() {
    const int on_disk = team_.sum(plan_.storage != Storage::memory ? 1 : 0);
    const std::uint64_t least_budget = team_.smallest(plan_.budget_bytes);
    if (on_disk != 0 && !options_.storage) {
      plan_.note(fmt::format(
          "too large for {} MiB of memory a process: going out of core, with the stripes of {} of "
          "the {} processes on disk",
          least_budget / kMiB, on_disk, team_.size()));
    }
    if (on_disk != 0 && !job_.shares_file(plan_) && options_.memory == 0) {
      plan_.scratch_in_ram = warn_if_scratch_in_ram(options_);
    }
  }

  Matrix& matrix_;
  Plan& plan_;
  Team& team_;
  const Input& input_;
  BuildOptions options_;
  Job job_;
  Portion portion_;
  Owners owners_{};
};

}  // namespace

std::vector<std::uint64_t> balance_stripes(std::span<const std::uint64_t> costs,
                                           std::size_t processes) {
  const std::uint64_t total = std::accumulate(costs.begin(), costs.end(), std::uint64_t{0});
  std::vector<std::uint64_t> cuts{0};
  std::uint64_t stripe = 0;
  std::uint64_t passed = 0;
  for (std::size_t process = 1; process < processes; ++process) {
    const auto target = static_cast<std::uint64_t>(Uint128{total} * process / processes);
    while (stripe < costs.size() && passed + costs[stripe] / 2 < target) passed += costs[stripe++];
    cuts.push_back(stripe);
  }
  cuts.push_back(costs.size());
  return cuts;
}

void distribute(Matrix& matrix, const Input& input, const BuildOptions& options) {
  Distribution(matrix, input, options).run();
}

}  // namespace pagerank::detail
