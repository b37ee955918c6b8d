#include "graph/src/distribute.hpp"

#include <numeric>

#include "graph/src/store/memory_store.hpp"
#include "graph/src/store/segment.hpp"
#include "graph/src/store/stripe_file.hpp"

namespace pagerank::detail {
namespace {

/// Calls `exchange(to, from)` once for each process, in an order that pairs everyone up.
template <class Exchange>
void round_robin(const Team& team, Exchange&& exchange) {
  for (std::size_t step = 0; step < team.size(); ++step) {
    exchange((team.index() + step) % team.size(),
             (team.index() + team.size() - step) % team.size());
  }
}

void assign_stripes(Matrix& matrix, const Shape& shape, std::span<const std::uint64_t> edges) {
  matrix.first_stripes = balance_stripes(edges, matrix.team->size());
  std::uint64_t most_nodes = 0;
  std::uint64_t most_edges = 0;
  for (std::size_t process = 0; process < matrix.team->size(); ++process) {
    const auto share =
        edges.subspan(matrix.stripes_of(process).begin, matrix.stripes_of(process).size());
    most_nodes = std::max(most_nodes, matrix.nodes_of(process).size());
    most_edges = std::max(most_edges, std::reduce(share.begin(), share.end()));
  }
  charge_share(matrix.plan, shape, matrix.team->size(), most_nodes, most_edges);
}

/// Builds a share of the sources, and sends each stripe's part of them to its owner.
class SharedBuild {
 public:
  SharedBuild(Matrix& matrix, const RowSource& source)
      : matrix_(matrix), team_(*matrix.team), tiling_(matrix.plan.tiling), shape_(source.shape()) {
    built_links_ = OutLinks(sources_of(team_.index()), shape_.weighted, false, {});
    matrix.facts = team_.sum(build_resident(source, chunks_of(team_.index()), matrix.plan,
                                            built_links_, *built_memory_, built_));
  }

  void run() {
    assign_stripes(matrix_, shape_, count_stripe_edges());
    exchange_edges();
    matrix_.out_links = OutLinks(matrix_.own_nodes(), shape_.weighted, false, {});
    exchange_column(built_links_.degrees, matrix_.out_links.degrees);
    if (shape_.weighted) exchange_column(built_links_.weights, matrix_.out_links.weights);
  }

 private:
  [[nodiscard]] Range chunks_of(std::size_t process) const {
    return {shape_.chunks() * process / team_.size(),
            shape_.chunks() * (process + 1) / team_.size()};
  }

  [[nodiscard]] Range sources_of(std::size_t process) const {
    const Range chunks = chunks_of(process);
    return {std::min(shape_.nodes, chunks.begin * shape_.chunk_nodes),
            std::min(shape_.nodes, chunks.end * shape_.chunk_nodes)};
  }

  std::vector<std::uint64_t> count_stripe_edges() {
    std::vector<std::uint64_t> mine(tiling_.stripes.count());
    for (const Slab& slab : built_) {
      for_each_stripe(slab, tiling_, [&](std::uint64_t stripe, const Slab& part) {
        mine[stripe] += part.edges();
      });
    }
    std::vector<std::uint64_t> edges(mine.size());
    round_robin(team_, [&](std::size_t to, std::size_t from) {
      const Message theirs = team_.exchange(std::as_bytes(std::span(mine)), to, from);
      const auto* counts = reinterpret_cast<const std::uint64_t*>(theirs.data());
      for (std::size_t stripe = 0; stripe < edges.size(); ++stripe) edges[stripe] += counts[stripe];
    });
    return edges;
  }

  [[nodiscard]] Message segments_for(std::size_t process, std::uint64_t round) const {
    Message message;
    if (round >= built_.size()) return message;
    for_each_stripe(built_[round], tiling_, [&](std::uint64_t stripe, const Slab& part) {
      if (!matrix_.stripes_of(process).contains(stripe)) return;
      message.resize(message.size() + segment_bytes(part));
      encode_segment(part, std::span(message).last(segment_bytes(part)));
    });
    return message;
  }

  void exchange_edges() {
    const SegmentDecoder decoder(tiling_, shape_.weighted, "a message");
    const auto memory = std::make_shared<Arena>(64 * kMiB);
    std::vector<Slab> slabs;
    const std::uint64_t rounds = ceil_div(shape_.chunks(), team_.size());
    for (std::uint64_t round = 0; round < rounds; ++round) {
      round_robin(team_, [&](std::size_t to, std::size_t from) {
        const Message message = team_.exchange(segments_for(to, round), to, from);
        const auto kept = memory->take(message.size());
        std::copy(message.begin(), message.end(), kept.begin());
        decoder.decode_all(kept, matrix_.plan.options.threads, slabs);
      });
      matrix_.plan.report("exchanging edges", round + 1, rounds);
    }
    built_memory_.reset();
    matrix_.store = std::make_shared<MemoryStore>(std::move(slabs), memory);
  }

  template <class T>
  void exchange_column(const Column<T>& built, const Column<T>& owned) {
    round_robin(team_, [&](std::size_t to, std::size_t from) {
      const Range sent = built.range().overlap(matrix_.nodes_of(to));
      const std::span<const T> values(sent.empty() ? nullptr : built.at(sent.begin), sent.size());
      const Message message = team_.exchange(std::as_bytes(values), to, from);
      const Range received = sources_of(from).overlap(owned.range());
      if (received.empty()) return;
      owned.write(received.begin, {reinterpret_cast<const T*>(message.data()), received.size()});
    });
  }

  Matrix& matrix_;
  Team& team_;
  const Tiling& tiling_;
  const Shape& shape_;
  std::unique_ptr<Arena> built_memory_ = std::make_unique<Arena>(64 * kMiB);
  std::vector<Slab> built_;
  OutLinks built_links_;
};

}  // namespace

std::vector<std::uint64_t> balance_stripes(std::span<const std::uint64_t> edges,
                                           std::size_t processes) {
  const std::uint64_t total = std::accumulate(edges.begin(), edges.end(), std::uint64_t{0});
  std::vector<std::uint64_t> cuts{0};
  std::uint64_t stripe = 0;
  std::uint64_t passed = 0;
  for (std::size_t process = 1; process < processes; ++process) {
    const auto target = static_cast<std::uint64_t>(Uint128{total} * process / processes);
    while (stripe < edges.size() && passed + edges[stripe] / 2 < target) passed += edges[stripe++];
    cuts.push_back(stripe);
  }
  cuts.push_back(edges.size());
  return cuts;
}

void distribute(Matrix& matrix, const Input& input) {
  // Tiles follow the caches, which may differ between the machines.
  matrix.plan.tiling = matrix.team->gather_all(std::vector{matrix.plan.tiling}).front();
  matrix.plan.blocks = matrix.plan.tiling.stripes;
  const Stored* stored = input.stored.get();
  if (stored == nullptr || stored->kind != Storage::file ||
      stored->tiling.stripes != matrix.plan.tiling.stripes) {
    SharedBuild(matrix, *input.rows).run();
    return;
  }
  assign_stripes(matrix, stored->shape, stripe_edges(*stored));
  matrix.facts = stored->facts;
  matrix.out_links = stored->out_links;
  matrix.store = load_stripes(*stored, matrix.stripes_of(matrix.team->index()), matrix.plan);
}

}  // namespace pagerank::detail
