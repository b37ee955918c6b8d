#include "base/src/fail.hpp"
#include "graph/src/matrix/matrix.hpp"

namespace pagerank {

std::uint64_t Graph::nodes() const { return matrix_->nodes(); }
std::uint64_t Graph::edges() const { return matrix_->facts.edges; }
std::uint64_t Graph::dead_ends() const { return matrix_->facts.dead_ends; }
std::uint64_t Graph::blocks() const { return matrix_->plan.blocks.count(); }
std::uint64_t Graph::checksum() const { return matrix_->facts.checksum; }
bool Graph::weighted() const { return matrix_->out_links.weighted; }
bool Graph::named() const { return matrix_->labels.named(); }

Layout Graph::layout() const {
  const detail::Plan& plan = matrix_->plan;
  const detail::File* file = matrix_->edges->file();
  const detail::Sharing* sharing = matrix_->sharing.get();
  return {.storage = sharing != nullptr ? sharing->storage : plan.storage,
          .ranks = plan.ranks,
          .tile_size = plan.layout->has_tiles ? plan.tiling.tiles.largest() : 0,
          .threads = plan.options.threads,
          .sweeping_threads = plan.sweeping_threads(),
          .storage_in_ram = sharing != nullptr ? sharing->storage_in_ram
                                               : file != nullptr && file->lives_in_ram(),
          .scratch_in_ram = plan.scratch_in_ram};
}

void check(const BuildOptions& options) { detail::settled(options); }

std::string Graph::id(Node node) const {
  if (node >= nodes()) detail::fail<OptionError>("there is no node {}", node);
  return matrix_->labels.id(node);
}

std::uint64_t Graph::number(Node node) const {
  if (node >= nodes() || named()) detail::fail<OptionError>("node {} has no number", node);
  return matrix_->labels.number(node);
}

std::optional<Node> Graph::find(std::string_view id) const {
  return matrix_->labels.find(id, nodes());
}

}  // namespace pagerank
