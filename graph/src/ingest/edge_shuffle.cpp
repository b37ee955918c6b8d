#include "graph/src/ingest/edge_shuffle.hpp"

#include <bit>
#include <cstring>
#include <utility>

#include "graph/src/ingest/row_rules.hpp"

namespace pagerank::detail {
namespace {

class EdgeShuffle {
 public:
  EdgeShuffle(EdgeLog& log, std::uint64_t nodes, Team& team)
      : log_(log), team_(team), own_blocks_(log.blocks().size()), from_(team.size()) {
    const Shape shape{.nodes = nodes,
                      .chunk_nodes = given_chunk_nodes(nodes, team.sum(log.edges()))};
    chunk_shift_ = std::countr_zero(shape.chunk_nodes);
    for (std::uint32_t process = 0; process < team.size(); ++process) {
      builder_of_chunk_.resize(shape.chunks_of(process, team.size()).end, process);
    }
  }

  void run() {
    const std::size_t turns = team_.largest(own_blocks_);
    for (std::size_t turn = 0; turn < turns; ++turn) {
      std::vector<Message> messages(team_.size());
      if (turn < own_blocks_) split(turn, messages);
      team_.exchange_with_each([&](std::size_t to) { return std::move(messages[to]); },
                               [&](std::size_t from, const Message& edges) { take(from, edges); });
    }
    std::vector<EdgeLog::Block> in_order;
    for (const std::vector<std::size_t>& blocks : from_) {
      for (const std::size_t block : blocks) in_order.push_back(log_.blocks()[block]);
    }
    log_.blocks() = std::move(in_order);
  }

 private:
  // A message holds the ids of its edges, and then their weights.
  static constexpr std::size_t kIdBytes = 2 * sizeof(Node);
  [[nodiscard]] std::size_t edge_bytes() const {
    return kIdBytes + (log_.weighted() ? sizeof(double) : 0);
  }

  void split(std::size_t number, std::vector<Message>& messages) {
    const EdgeLog::Block block = log_.blocks()[number];
    if (block.edges.empty()) return;
    const auto ids = block.low.read(block.id_range(), id_scratch_);
    const auto builder_of = [&](std::size_t edge) {
      return builder_of_chunk_[ids[edge] >> chunk_shift_];
    };
    std::vector<std::size_t> counts(team_.size());
    for (std::size_t edge = 0; edge < block.size(); ++edge) ++counts[builder_of(edge)];
    if (counts[team_.index()] == block.size()) return from_[team_.index()].push_back(number);

    for (std::size_t to = 0; to < counts.size(); ++to)
      messages[to].resize(counts[to] * edge_bytes());
    const auto weights =
        log_.weighted() ? block.weights.read(block.edges, weight_scratch_) : std::span<double>();
    std::vector<std::size_t> filled(team_.size());
    for (std::size_t edge = 0; edge < block.size(); ++edge) {
      const std::size_t to = builder_of(edge);
      const std::size_t place = filled[to]++;
      const Edge ends{ids[edge], ids[block.size() + edge]};
      std::memcpy(&messages[to][place * kIdBytes], &ends, kIdBytes);
      if (weights.empty()) continue;
      std::memcpy(&messages[to][counts[to] * kIdBytes + place * sizeof(double)], &weights[edge],
                  sizeof(double));
    }
    log_.remove(number);
  }

  void take(std::size_t from, const Message& message) {
    const std::size_t edges = message.size() / edge_bytes();
    if (edges == 0) return;
    from_[from].push_back(log_.blocks().size());
    const Node* ids = items_in<Node>(message).data();
    const EdgeColumns columns{{ids, edges, 2},
                              {ids + 1, edges, 2},
                              items_in<double>(message).last(log_.weighted() ? edges : 0)};
    log_.append({&columns, 1}, 1);
  }

  EdgeLog& log_;
  Team& team_;
  std::size_t own_blocks_;
  // Each process has parsed the blocks that its list here names.
  std::vector<std::vector<std::size_t>> from_;
  std::vector<std::uint32_t> builder_of_chunk_;
  int chunk_shift_ = 0;
  Buffer<std::uint32_t> id_scratch_;
  Buffer<double> weight_scratch_;
};

}  // namespace

void pass_edges_to_their_builders(EdgeLog& log, std::uint64_t nodes, Team& team) {
  EdgeShuffle(log, nodes, team).run();
}

}  // namespace pagerank::detail
