#include "generator/src/lift.hpp"

#include "base/src/fail.hpp"
#include "base/src/text.hpp"
#include "generator/src/random.hpp"
#include "graph/src/to_rows.hpp"

namespace pagerank {
namespace detail {
namespace {

/// A link stays in its copy if its ends are at most n / kStayingReach apart. That keeps 98% of
/// the links of the crawl cnr-2000, and only 6% of random ones. Changing it changes every lift.
constexpr std::uint64_t kStayingReach = 32;

/// Links both ways between two nodes get opposite shifts, so an undirected graph stays undirected.
/// The shift depends on the ends alone, so a repeated edge stays a repeat, and the order in which a
/// file lists the edges does not matter.
std::uint64_t shift_of(Node source, Node target, std::uint64_t copies, std::uint64_t key) {
  const std::uint64_t pair =
      std::uint64_t{std::min(source, target)} << 32 | std::max(source, target);
  const auto shift = static_cast<std::uint64_t>((Uint128{mix(key + pair)} * copies) >> 64);
  return source < target || shift == 0 ? shift : copies - shift;
}

/// Returns (target + offset) modulo `nodes`, without a sum that could pass 32 bits.
constexpr Node moved_on(Node target, Node offset, Node nodes) {
  const Node room = nodes - offset;
  return target < room ? target + offset : target - room;
}

void refuse_idle_options(const GeneratorOptions& options) {
  const GeneratorOptions unset;
  const bool has_degree =
      options.min_degree != unset.min_degree || options.max_degree != unset.max_degree;
  const char* idle = has_degree                     ? ABOUT("degree") OPTION("--degree")
                     : options.model != unset.model ? ABOUT("model") OPTION("--model")
                     : options.dead_ends != 0       ? ABOUT("dead-ends") OPTION("--dead-ends")
                     : options.route != unset.route ? ABOUT("route") OPTION("--route")
                                                    : nullptr;
  if (idle != nullptr)
    fail<OptionError>("{} cannot apply to " OPTION("--like") ", which copies a graph as it is",
                      idle);
}

}  // namespace

Input Lift::input_for(const GeneratorOptions& options, const BuildOptions& build) {
  refuse_idle_options(options);
  const Original& like = *options.like;
  const std::uint64_t copies = like.copies_for(options.nodes);
  if (options.nodes == 0 || copies > kMaxNodes / like.nodes()) {
    fail<OptionError>(ABOUT("N") "N must be from 1 to {} for a lift of this graph, not {}",
                      kMaxNodes / like.nodes() * like.nodes(), options.nodes);
  }
  if (copies * like.nodes() != options.nodes) {
    tell_note(build, fmt::format("N = {} is rounded to {}, which is {} {} of {}", options.nodes,
                                 copies * like.nodes(), copies, copies == 1 ? "copy" : "copies",
                                 counted(like.nodes(), "node")));
  }
  return {.rows = std::make_shared<Lift>(like.rows_, copies, options.seed), .original = like.rows_};
}

Lift::Lift(std::shared_ptr<const SparseRows> original, std::uint64_t copies, std::uint64_t seed)
    : original_(std::move(original)),
      copy_nodes_(original_->starts.size() - 1),
      first_targets_(original_->targets.size()) {
  draw_shifts(copies, seed);
  shape_.nodes = copies * copy_nodes_;
  shape_.edges = copies * first_targets_.size();
  shape_.weighted = !original_->weights.empty();
  shape_.chunk_nodes = chunk_nodes_for(shape_.nodes, shape_.edges);
  for (std::uint64_t chunk = 0; chunk < shape_.chunks(); ++chunk) {
    const Range nodes = shape_.chunk(chunk);
    shape_.chunk_edges =
        std::max(shape_.chunk_edges, edges_before(nodes.end) - edges_before(nodes.begin));
  }
  shape_.held_bytes = first_targets_.size() * sizeof(Node);
  shape_.locality = sample_locality(
      shape_.nodes, shape_.edges, [&](auto index) { return edge_at(index); }, team_of_one());
}

void Lift::draw_shifts(std::uint64_t copies, std::uint64_t seed) {
  const std::uint64_t key = Random(seed, Purpose::shifts, 0).bits();
  const std::uint64_t reach = copies == 1 ? copy_nodes_ : copy_nodes_ / kStayingReach;
  const SparseRows& rows = *original_;
  for (Node source = 0; source < copy_nodes_; ++source) {
    for (auto edge = rows.starts[source]; edge < rows.starts[source + 1]; ++edge) {
      const Node target = rows.targets[edge];
      const bool stays = std::max(source, target) - std::min(source, target) <= reach;
      const std::uint64_t shift = stays ? 0 : shift_of(source, target, copies, key);
      first_targets_[edge] = static_cast<Node>(shift * copy_nodes_ + target);
    }
  }
}

std::uint64_t Lift::edges_before(std::uint64_t node) const {
  return node / copy_nodes_ * first_targets_.size() + original_->starts[node % copy_nodes_];
}

Edge Lift::edge_at(std::uint64_t index) const {
  const auto offset = static_cast<Node>(index / first_targets_.size() * copy_nodes_);
  const std::uint64_t edge = index % first_targets_.size();
  const auto& starts = original_->starts;
  const auto source =
      static_cast<Node>(std::ranges::upper_bound(starts, edge) - starts.begin() - 1);
  return {offset + source, moved_on(first_targets_[edge], offset, static_cast<Node>(shape_.nodes))};
}

void Lift::read(std::uint64_t chunk, Rows& rows) const {
  const Range sources = shape_.chunk(chunk);
  const std::uint64_t first_edge = edges_before(sources.begin);
  rows.reset(sources, shape_.weighted);
  rows.allocate_edges(edges_before(sources.end) - first_edge);
  // Each turn takes the part of the chunk that lies in one copy.
  for (std::uint64_t node = sources.begin; node < sources.end;) {
    const std::uint64_t offset = node / copy_nodes_ * copy_nodes_;
    const std::uint64_t count = std::min(sources.end, offset + copy_nodes_) - node;
    const std::uint64_t* starts = &original_->starts[node - offset];
    std::uint32_t* degrees = &rows.degrees[node - sources.begin];
    for (std::uint64_t row = 0; row < count; ++row)
      degrees[row] = static_cast<std::uint32_t>(starts[row + 1] - starts[row]);
    const Range edges{starts[0], starts[count]};
    const std::uint64_t place = edges_before(node) - first_edge;
    std::transform(first_targets_.data() + edges.begin, first_targets_.data() + edges.end,
                   rows.destinations.data() + place,
                   [by = static_cast<Node>(offset), nodes = static_cast<Node>(shape_.nodes)](
                       Node target) { return moved_on(target, by, nodes); });
    if (rows.weighted)
      std::copy_n(original_->weights.data() + edges.begin, edges.size(),
                  rows.weights.data() + place);
    node += count;
  }
}

}  // namespace detail

Original::Original(const Source& source, const BuildOptions& build)
    : rows_(std::make_shared<SparseRows>(detail::whole_rows_of(source, build))) {}

std::uint64_t Original::nodes() const { return rows_->starts.size() - 1; }

std::uint64_t Original::copies_for(std::uint64_t nodes) const {
  const std::uint64_t each = this->nodes();
  return std::max<std::uint64_t>(1, nodes / each + (2 * (nodes % each) >= each ? 1 : 0));
}

}  // namespace pagerank
