#include "cli/shared/run.hpp"

#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "base/src/fail.hpp"
#include "base/src/machine.hpp"
#include "formats/src/open.hpp"
#include "generator/src/routes.hpp"
#include "solver/src/kernels/kernel.hpp"

namespace pagerank::cli {
namespace {

template <class T>
T largest(detail::Team& team, T mine) {
  return std::ranges::max(team.gather_all(std::vector<T>{mine}));
}

}  // namespace

double Samples::median() const {
  if (seconds.empty()) return NAN;
  std::vector<double> sorted = seconds;
  std::sort(sorted.begin(), sorted.end());
  return (sorted[(sorted.size() - 1) / 2] + sorted[sorted.size() / 2]) / 2;
}

double Samples::scatter() const {
  const double middle = median();
  Samples deviations = *this;
  for (double& sample : deviations.seconds) sample = std::abs(sample - middle);
  return deviations.median() / middle;
}

void RunResult::describe(const Ranking& ranking) {
  const detail::Solution& solution = detail::RankingAccess::solution(ranking);
  const detail::Matrix& matrix = *solution.matrix;
  nodes = matrix.nodes();
  facts = matrix.facts;
  named = matrix.labels.named();
  weighted = matrix.out_links.weighted;
  blocks = matrix.plan.blocks.count();
  threads = matrix.plan.options.threads;
  sweeping_threads = detail::sweeping_threads(matrix.plan);
  kernel = detail::kernel_names(solution.work);
  const bool tiled = matrix.plan.packing == detail::Packing::tiles;
  tile_nodes = tiled ? matrix.plan.tiling.tiles.largest() : 0;
  const auto rank_file = std::visit([](auto& column) { return column.file(); }, solution.ranks);
  for (const detail::File* file : {matrix.file(), rank_file}) {
    files += file != nullptr ? 1 : 0;
    files_in_ram += file != nullptr && file->lives_in_ram() ? 1 : 0;
  }
  processes = matrix.team->size();
  storage = matrix.plan.storage;
  ranks = matrix.plan.ranks;
  accelerated = solution.accelerated;
  residuals = ranking.residuals();
  converged = ranking.converged();
  work = solution.work;
}

double RunResult::edges_per_second() const {
  return static_cast<double>(facts.edges) * static_cast<double>(work.sweeps) / solve.median();
}

std::uint64_t RunResult::bytes_read_per_sweep() const {
  return (work.matrix_bytes + work.rank_bytes_read) / std::max<std::uint64_t>(work.sweeps, 1);
}

std::optional<Cache> RunResult::cache() const {
  if (files == 0) return std::nullopt;
  return files_in_ram == files ? Cache::warm : settings.build.cache;
}

ExitStatus RunResult::judge(Console& console) const {
  if (verification && !verification->verified) {
    console.error("verification failed: " + verification->failure);
    return kFailed;
  }
  const double epsilon = detail::epsilon_of(settings.solve);
  if (settings.solve.iterations != 0) return kDone;
  if (settings.solve.precision == Precision::float32 && epsilon < 1e-7) {
    console.warn("single precision is good to about 1e-7, whatever epsilon asks for");
  }
  if (converged) return kDone;
  console.warn(fmt::format(
      "not converged: the residual is {:.3g} after {} iterations; raise "
      "--max-iterations or --epsilon{}",
      residuals.back(), residuals.size(),
      settings.solve.precision == Precision::float32 ? ", or use double precision" : ""));
  return kNotConverged;
}

void prepare_resources(BuildOptions& options, const detail::Team& team) {
  if (options.threads == 0) {
    options.threads = std::max(1, detail::available_cores() / static_cast<int>(team.neighbours()));
  }
  options = detail::settled(options);
#ifdef __GLIBC__
  if (options.memory != 0) mallopt(M_MMAP_THRESHOLD, 256 * detail::kKiB);
#endif
}

void refuse_overwriting_input(const std::string& output, const Settings& settings,
                              std::vector<std::string> other) {
  namespace fs = std::filesystem;
  other.push_back(settings.input);
  other.push_back(detail::nodes_file_for(settings.input, settings.read));
  for (const std::string& input : other) {
    if (output.empty() || output == "-" || input.empty()) continue;
    std::error_code unreadable;
    const fs::path place = fs::weakly_canonical(fs::absolute(input), unreadable);
    if (!place.empty() && place == fs::weakly_canonical(fs::absolute(output), unreadable)) {
      detail::fail<OptionError>("{} is also read; write to another file", output);
    }
  }
}

Graph build_graph(const Settings& settings, detail::Team& team) {
  if (!settings.input.empty())
    return detail::load(settings.input, settings.read, settings.build, team);
  return detail::assemble(detail::generator_input(settings.generator, settings.build),
                          settings.build, team);
}

Ranking timed_solve(const Graph& graph, const SolveOptions& options, RunResult& result) {
  detail::Team& team = *detail::GraphAccess::matrix(graph)->team;
  double communicating = 0;
  Ranking ranking = timed(result.solve, team, [&] {
    const double before = team.traffic().seconds;
    Ranking solved = solve(graph, options);
    communicating = team.traffic().seconds - before;
    return solved;
  });
  result.communication.seconds.push_back(largest(team, communicating));
  return ranking;
}

std::uint64_t peak_rss(detail::Team& team) { return largest(team, detail::peak_resident_bytes()); }

}  // namespace pagerank::cli
