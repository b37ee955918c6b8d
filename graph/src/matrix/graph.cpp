#include "base/src/fail.hpp"
#include "graph/src/matrix/matrix.hpp"

namespace pagerank {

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
