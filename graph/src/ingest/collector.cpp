#include "graph/src/ingest/collector.hpp"

#include <bit>
#include <cmath>

#include "base/src/fail.hpp"

namespace pagerank::detail {
namespace {

constexpr std::uint64_t kLeastBudget = 6 * kMiB;
constexpr std::uint64_t kSmallestPiece = 128 * kKiB;
/// A byte of text can become this many bytes of mirrored, weighted edges in growing vectors.
constexpr std::uint64_t kExpansion = 32;

/// Under a cap, edges go to disk at once, so that the smallest cap that works is known exactly.
std::uint64_t log_limit(const BuildOptions& options, std::uint64_t budget) {
  return options.memory != 0 ? 0 : budget / 3;
}

/// Each piece leaves an index in memory, which bears on the layout. So under a cap they are few,
/// and the same for any number of threads.
int pieces_for(const BuildOptions& options, std::uint64_t text_bytes) {
  const std::uint64_t wanted =
      options.memory == 0 ? options.threads
                          : std::max<std::uint64_t>(2, std::bit_floor(static_cast<std::uint64_t>(
                                                           std::sqrt(text_bytes / (512 * kKiB)))));
  return static_cast<int>(std::min(wanted, text_bytes / kSmallestPiece));
}

void flush_if_over(RawEdges& pending, EdgeLog& log, std::size_t count) {
  if (pending.size() <= count) return;
  log.append(std::span(&pending, 1), 1);
  pending.clear();
}

}  // namespace

Collector::Collector(const BuildOptions& options, bool weighted)
    : options_(settled(options)),
      budget_(std::max(data_budget(options_), kLeastBudget)),
      pieces_(pieces_for(options_, budget_ / kExpansion)),
      threads_(std::min(options_.threads, pieces_)),
      piece_bytes_(std::min(budget_ / kExpansion / pieces_, options.memory != 0 ? 8 * kMiB : kMiB)),
      edges_(weighted, log_limit(options, budget_), options.work_dir),
      lone_nodes_(false, log_limit(options, budget_) / 4, options.work_dir) {}

void Collector::add_edge(std::uint64_t source, std::uint64_t destination, double weight,
                         bool mirrored) {
  add_mirrored(pending_edges_, source, destination, edges_.weighted() ? &weight : nullptr,
               mirrored);
  flush_if_over(pending_edges_, edges_, piece_bytes_ / 8);
}

void Collector::add_node(std::uint64_t id) {
  pending_nodes_.add(id, id);
  flush_if_over(pending_nodes_, lone_nodes_, piece_bytes_ / 8);
}

std::uint64_t Collector::id_of_name(std::string_view name) {
  const std::uint64_t id = names_.id_of(name);
  if (names_.bytes() > budget_ / 2) {
    fail<OptionError>(
        "the first {} names fill the memory, and names cannot go to disk: allow {} "
        "bytes more for each further one, or number the nodes",
        id + 1, 2 * names_.bytes() / (id + 1) + 1);
  }
  return id;
}

Input Collector::finish(EdgeRules rules, const std::string& origin) && {
  flush_if_over(pending_edges_, edges_, 0);
  flush_if_over(pending_nodes_, lone_nodes_, 0);
  pending_edges_ = RawEdges();
  pending_nodes_ = RawEdges();
  if (options_.memory != 0) release_free_memory();

  Numbering numbering;
  {
    std::vector<EdgeLog::Block> blocks = edges_.blocks();
    blocks.insert(blocks.end(), lone_nodes_.blocks().begin(), lone_nodes_.blocks().end());
    const NumberingJob job{.blocks = blocks,
                           .largest_id = std::max(edges_.largest_id(), lone_nodes_.largest_id()),
                           .ids = 2 * (edges_.edges() + lone_nodes_.edges()),
                           .memory = budget_ / 2,
                           .labels_on_disk = options_.memory != 0,
                           .threads = threads_,
                           .work_dir = options_.work_dir};
    numbering = named() ? names_.number(job) : number_ids(job, declared_);
  }
  if (numbering.nodes == 0) fail<InputError>("{}: it is empty: no edges and no nodes", origin);
  const std::uint64_t reading_bytes = std::max(kLeastBudget, 2 * names_.bytes());
  names_ = {};
  Input input{std::make_shared<EdgeRows>(std::move(edges_), numbering.nodes, rules, threads_,
                                         reading_bytes),
              numbering.labels};
  if (options_.memory != 0) release_free_memory();
  return input;
}

}  // namespace pagerank::detail
