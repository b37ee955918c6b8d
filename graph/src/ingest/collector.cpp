#include "graph/src/ingest/collector.hpp"

#include <bit>
#include <cmath>

#include "base/src/fail.hpp"
#include "graph/src/ingest/edge_shuffle.hpp"

namespace pagerank::detail {
namespace {

constexpr std::uint64_t kLeastBudget = 6 * kMiB;
constexpr std::uint64_t kSmallestPiece = 128 * kKiB;
/// A byte of text can become this many bytes of mirrored, weighted edges in growing vectors.
constexpr std::uint64_t kExpansion = 32;
/// A thread gets so many pieces on average, so that one that is done early can take another.
constexpr std::uint64_t kPiecesAThread = 4;

/// Each piece leaves an index in memory, which bears on the layout. So under a cap they are few,
/// and the same for any number of threads.
int pieces_for(const BuildOptions& options, std::uint64_t text_bytes) {
  const std::uint64_t wanted =
      options.memory == 0 ? kPiecesAThread * options.threads
                          : std::max<std::uint64_t>(2, std::bit_floor(static_cast<std::uint64_t>(
                                                           std::sqrt(text_bytes / (512 * kKiB)))));
  return static_cast<int>(std::min(wanted, text_bytes / kSmallestPiece));
}

// The budget is divided by these to give the memory for the logs of edges and of nodes.
constexpr std::uint64_t kEdgesPart = 3;
constexpr std::uint64_t kNodesPart = 12;

}  // namespace

Collector::Collector(const BuildOptions& options, bool weighted)
    : options_(settled(options)),
      budget_(std::max(data_budget(options_), kLeastBudget)),
      pieces_(pieces_for(options_, budget_ / kExpansion)),
      threads_(std::min(options_.threads, pieces_)),
      piece_bytes_(std::min(budget_ / kExpansion / pieces_, options.memory != 0 ? 8 * kMiB : kMiB)),
      edges_(make_log(weighted, kEdgesPart)),
      lone_nodes_(make_log(false, kNodesPart)) {}

std::size_t Collector::piece_bytes_after(std::uint64_t bytes) const {
  const std::uint64_t grown = std::bit_floor(bytes / (options_.memory != 0 ? 16 : 256));
  return std::min<std::uint64_t>(piece_bytes_, std::max(grown, 64 * kKiB));
}

/// Under a cap, edges go to disk at once, so that the smallest cap that works is known exactly.
EdgeLog Collector::make_log(bool weighted, std::uint64_t part) const {
  return {weighted, options_.memory != 0 ? 0 : budget_ / part, options_.work_dir};
}

void Collector::expect_removals() {
  has_removals_ = true;
  edges_ = make_log(true, kEdgesPart);
}

void Collector::append(std::span<RawEdges> pieces, EdgeLog& log) {
  const auto has_names = [](const RawEdges& piece) { return !piece.names.entries.empty(); };
  if (!named() && std::ranges::any_of(pieces, has_names)) turn_to_names();
  if (names_) return names_->append(pieces, log);
  log.append(columns_of(pieces), threads_);
}

bool Collector::append(const EdgeColumns& edges, EdgeLog& log) {
  // Small blocks give all threads work. But each costs a little for every chunk, so they grow.
  // Under a cap they must not depend on the threads.
  const std::uint64_t grown =
      std::min<std::uint64_t>((log.edges() + edges.size()) / 256, edges.size() / threads_);
  const std::uint64_t block_edges = options_.memory != 0
                                        ? piece_bytes_ / 8
                                        : std::clamp<std::uint64_t>(grown, 8192, piece_bytes_ / 2);
  std::vector<EdgeColumns> pieces;
  for_each_part({0, edges.size()}, block_edges,
                [&](Range part) { pieces.push_back(edges.part(part)); });
  return log.append(pieces, threads_);
}

bool Collector::add_edges(const EdgeColumns& edges) {
  flush(pending_edges_, edges_);
  return append(edges, edges_);
}

void Collector::add_nodes(std::span<const std::uint64_t> ids) {
  if (ids.empty()) return;
  // A run of ids need not be logged if it goes on from those before it.
  const std::uint64_t first = declared_.empty() ? ids.front() : declared_.end;
  std::uint64_t others = first > kMaxNodes ? 1 : 0;
  for (std::size_t i = 0; i < ids.size(); ++i) others |= ids[i] ^ (first + i);
  if (others != 0) return void(append({integers_in(ids), integers_in(ids), {}}, lone_nodes_));
  declared_ = {declared_.empty() ? first : declared_.begin, first + ids.size()};
}

void Collector::flush(RawEdges& pending, EdgeLog& log) {
  if (pending.size() != 0) append(std::span(&pending, 1), log);
  pending.clear();
}

void Collector::add(Id source, Id destination, const double* weight, bool mirrored,
                    RawEdges& pending, EdgeLog& log) {
  if (!named() && !(source.name.empty() && destination.name.empty())) turn_to_names();
  if (named() && (source.name.empty() || destination.name.empty())) {
    const auto spell = [](Id id) {
      return id.name.empty() ? std::to_string(id.number) : std::string(id.name);
    };
    pending.add(Id(spell(source)), Id(spell(destination)), weight, mirrored);
  } else {
    pending.add(source, destination, weight, mirrored);
  }
  if (pending.size() * 8 + pending.names.bytes() > piece_bytes_) flush(pending, log);
}

void Collector::add_edge(Id source, Id destination, double weight, bool mirrored) {
  add(source, destination, edges_.weighted() ? &weight : nullptr, mirrored, pending_edges_, edges_);
}

void Collector::add_final_edge(Id source, Id destination, double weight, bool mirrored) {
  if (team_->index() + 1 == team_->size()) add_edge(source, destination, weight, mirrored);
}

void Collector::add_node(Id id) { add(id, id, nullptr, false, pending_nodes_, lone_nodes_); }

bool Collector::collect_own_part(Team& team, const std::function<bool()>& collect) {
  flush(pending_nodes_, lone_nodes_);
  const EdgeLog edges = edges_;
  const EdgeLog lone_nodes = lone_nodes_;
  if (!team.any(!collect())) {
    team_ = &team;
    return true;
  }
  edges_ = edges;
  lone_nodes_ = lone_nodes;
  pending_nodes_.clear();
  return false;
}

void Collector::turn_to_names() {
  flush(pending_edges_, edges_);
  flush(pending_nodes_, lone_nodes_);
  // Without a cap, the table and the labels that are made of it are both in memory at the end.
  names_.emplace(budget_ / (options_.memory != 0 ? 2 : 4), threads_, options_.work_dir);
  const EdgeLog edges = std::exchange(edges_, make_log(edges_.weighted(), kEdgesPart));
  const EdgeLog nodes = std::exchange(lone_nodes_, make_log(false, kNodesPart));
  edges.for_each_edge(
      [&](auto from, auto to, double weight) { add_edge(from, to, weight, false); });
  nodes.for_each_edge([&](std::uint64_t id, std::uint64_t, double) { add_node(id); });
}

NumberingJob Collector::job_for(std::span<const EdgeLog::Block> blocks) const {
  return {
      .blocks = blocks,
      .largest_id = team_->largest(std::max(edges_.largest_id(), lone_nodes_.largest_id())),
      .ids = 2 * team_->sum(edges_.edges() + lone_nodes_.edges()),
      .memory = team_->smallest(spare_bytes()),
      .labels_on_disk = options_.memory != 0,
      .threads = threads_,
      .work_dir = options_.work_dir,
      .team = team_,
      .smallest_id = team_->smallest(std::min(edges_.smallest_id(), lone_nodes_.smallest_id()))};
}

const Numbering& Collector::number(const std::string& origin) {
  if (numbering_.nodes != 0) return numbering_;
  flush(pending_edges_, edges_);
  flush(pending_nodes_, lone_nodes_);
  pending_edges_ = RawEdges();
  pending_nodes_ = RawEdges();
  if (options_.memory != 0) release_free_memory();

  std::vector<EdgeLog::Block> blocks = edges_.blocks();
  blocks.insert(blocks.end(), lone_nodes_.blocks().begin(), lone_nodes_.blocks().end());
  numbering_ =
      names_ ? std::move(*names_).number(job_for({})) : number_ids(job_for(blocks), declared_);
  names_.reset();
  if (numbering_.nodes == 0) fail<InputError>("{}: it is empty: no edges and no nodes", origin);
  if (options_.memory != 0) release_free_memory();
  return numbering_;
}

void Collector::for_each_added_node(const std::function<void(Node)>& visit) const {
  lone_nodes_.for_each_edge(
      [&](std::uint64_t node, std::uint64_t, double) { visit(static_cast<Node>(node)); });
}

std::optional<Edge> Collector::first_edge() const {
  std::vector<Edge> first;
  if (edges_.edges() != 0) {
    const auto block = std::ranges::find_if(
        edges_.blocks(), [](const EdgeLog::Block& each) { return !each.edges.empty(); });
    first.push_back(block->edge(0));
  }
  first = team_->gather_all(first);
  return first.empty() ? std::nullopt : std::optional(first[0]);
}

bool Collector::first_edge_stands_alone() const {
  const Edge first = first_edge().value_or(Edge{});
  if (edges_.edges() < 3 || 4 * (edges_.edges() + 1) < 3 * numbering_.nodes) return false;
  Buffer<std::uint32_t> scratch;
  std::uint64_t others = 0;
  for (const EdgeLog::Block& block : edges_.blocks()) {
    const auto ends = block.low.read(block.id_range(), scratch);
    for (std::size_t end = 0; end < block.size(); ++end) {
      const auto is_in_first = [&](Node node) {
        return node == first.source || node == first.destination;
      };
      if (is_in_first(ends[end]) != is_in_first(ends[block.size() + end])) return false;
      others += is_in_first(ends[end]) ? 0 : 1;
    }
  }
  return others >= 2;
}

void Collector::rename(Numbering numbering, std::span<const Node> new_nodes) {
  renumber(job_for(edges_.blocks()), new_nodes);
  numbering_ = std::move(numbering);
}

void Collector::reverse() {
  Buffer<std::uint32_t> scratch;
  for (const EdgeLog::Block& block : edges_.blocks()) {
    if (block.edges.empty()) continue;
    const std::span<std::uint32_t> ends = block.low.read(block.id_range(), scratch);
    std::ranges::swap_ranges(ends.first(block.size()), ends.last(block.size()));
    block.low.write(block.id_range().begin, ends);
  }
}

void Collector::add_reversed_edges() {
  EdgeLog(edges_).for_each_edge([&](std::uint64_t from, std::uint64_t to, double weight) {
    if (from != to) add_edge(to, from, weight, false);
  });
  flush(pending_edges_, edges_);
  pending_edges_ = RawEdges();
}

Input Collector::finish(EdgeRules rules, const std::string& origin) && {
  number(origin);
  if (mirrors_all_) add_reversed_edges();
  rules.has_removals = has_removals_;
  if (holds_a_part()) pass_edges_to_their_builders(edges_, numbering_.nodes, *team_);
  Input input{std::make_shared<EdgeRows>(std::move(edges_), numbering_.nodes, rules, threads_,
                                         kLeastBudget, *team_),
              numbering_.labels};
  if (options_.memory != 0) release_free_memory();
  return input;
}

}  // namespace pagerank::detail
