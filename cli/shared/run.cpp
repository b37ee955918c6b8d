#include "cli/shared/run.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace pagerank::cli {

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

void RunResult::describe(const Graph& graph, const Ranking& ranking) {
  counts = {graph.nodes(), graph.edges(), graph.dead_ends(), graph.checksum()};
  weighted = graph.weighted();
  blocks = graph.blocks();
  layout = graph.layout();
  kernel = ranking.kernel();
  acceleration = ranking.acceleration();
  epsilon = ranking.epsilon();
  residuals = ranking.residuals();
  converged = ranking.converged();
  work = ranking.work();
  claimed_error_bound = ranking.error_bound();
}

bool RunResult::has_auto_blocks() const {
  const BuildOptions& given = settings.build;
  return given.blocks == 0 && given.block_size == 0 && given.method != Method::unblocked;
}

int RunResult::files() const {
  return int{layout.storage != Storage::memory} + int{layout.ranks != Storage::memory};
}

int RunResult::files_in_ram() const {
  return int{layout.storage_in_ram} + int{layout.ranks == Storage::file && layout.scratch_in_ram};
}

double RunResult::edges_per_second() const {
  // Block-based scans each edge many times in a sweep, and acceleration skips some.
  const std::uint64_t used = std::min(counts.edges * work.sweeps, work.edges_scanned);
  return static_cast<double>(used) / solve.median();
}

std::uint64_t RunResult::bytes_read_per_sweep() const {
  return (work.matrix_bytes + work.rank_bytes_read) / std::max<std::uint64_t>(work.sweeps, 1);
}

std::optional<std::uint64_t> RunResult::modelled_cache_bytes() const {
  if (!census.old_rank_lines || work.sweeps == 0 || layout.ranks != Storage::memory ||
      settings.solve.accelerate || settings.build.method == Method::unblocked)
    return std::nullopt;
  return work.matrix_bytes / work.sweeps + *census.old_rank_lines * kCacheLine;
}

std::optional<Cache> RunResult::cache() const {
  if (files() == 0) return std::nullopt;
  return files_in_ram() == files() || !os::can_evict() ? Cache::warm : settings.build.cache;
}

ExitStatus RunResult::judge(Console& console) const {
  if (verification && !verification->verified) {
    console.error("verification failed: " + verification->failure);
    return kFailed;
  }
  if (settings.solve.iterations != 0) return kDone;
  if (settings.solve.precision == Precision::float32 && epsilon < 1e-7) {
    console.warn("single precision is good to about 1e-7, whatever epsilon asks for");
  }
  if (converged) return kDone;
  console.warn(fmt::format(
      "not converged: the residual is {:.3g} after {} iterations; raise "
      "--max-iterations or --epsilon{}{}",
      residuals.back(), residuals.size(), settings.solve.accelerate ? "" : ", or give --accelerate",
      settings.solve.precision == Precision::float32 ? ", or use double precision" : ""));
  return kNotConverged;
}

std::string accuracy_in_words(double error_bound, bool verified) {
  if (is_rough(error_bound)) return fmt::format("; rough, L1 error up to {:.3g}", error_bound);
  return verified ? fmt::format("; verified, L1 error at most {:.3g}", error_bound) : "";
}

void prepare_resources(const BuildOptions& options) {
  check(options);
  if (options.memory != 0) os::keep_heap_small();
}

void refuse_overwriting_input(const std::string& output, const Settings& settings,
                              std::vector<std::string> other) {
  namespace fs = std::filesystem;
  const std::string& graph = settings.like.empty() ? settings.input : settings.like;
  other.push_back(graph);
  other.push_back(settings.read.labels_file);
  other.push_back(nodes_file_for(graph, settings.read));
  for (const std::string& input : other) {
    if (output.empty() || output == "-" || input.empty()) continue;
    std::error_code unreadable;
    const fs::path place = fs::weakly_canonical(fs::absolute(input), unreadable);
    if (!place.empty() && place == fs::weakly_canonical(fs::absolute(output), unreadable)) {
      wrong_call("{} is also read; write to another file", output);
    }
  }
}

std::uint64_t bytes_for_values(const std::string& path, const BuildOptions& build,
                               std::uint64_t growth) {
  if (path.empty()) return 0;
  std::error_code not_a_file;
  const std::uint64_t size = std::filesystem::file_size(path, not_a_file);
  if (!not_a_file) return size * growth + kMiB;
  if (build.memory != 0 && (path == "-" || std::filesystem::exists(path))) {
    wrong_call("under --memory, {} must be a file of known size, not a pipe", path);
  }
  return 0;
}

GraphMaker::GraphMaker(const Settings& settings) : settings_(settings) {
  if (!settings.like.empty())
    original_.emplace(file_source(settings.like, settings.read), settings.build);
}

GeneratorOptions GraphMaker::generator() const {
  GeneratorOptions options = settings_.generator;
  options.like = original_ ? &*original_ : nullptr;
  return options;
}

Graph GraphMaker::build() const {
  return settings_.input.empty() ? generate(generator(), settings_.build)
                                 : load(settings_.input, settings_.read, settings_.build);
}

Source GraphMaker::source() const {
  return settings_.input.empty() ? model_source(generator())
                                 : file_source(settings_.input, settings_.read);
}

Ranking timed_solve(const Graph& graph, const SolveOptions& options, RunResult& result) {
  double communicating = 0;
  Ranking ranking = timed(result.solve, [&] {
    const double before = this_team()->traffic().seconds;
    Ranking solved = solve(graph, options);
    communicating = this_team()->traffic().seconds - before;
    return solved;
  });
  result.communication.seconds.push_back(this_team()->largest(communicating));
  return ranking;
}

std::optional<std::uint64_t> peak_rss() {
  const std::uint64_t largest = this_team()->largest(memory_peak().value_or(UINT64_MAX));
  return largest != UINT64_MAX ? std::optional(largest) : std::nullopt;
}

}  // namespace pagerank::cli
