// The census is one walk over a ranked graph, which counts what a report says of its shape.
#include <numeric>

#include "graph/src/matrix/histogram.hpp"
#include "solver/src/solution.hpp"
#include "solver/src/windows.hpp"

namespace pagerank {
namespace detail {
namespace {

class CensusTaker {
 public:
  CensusTaker(const Solution& solution, const Progress& progress)
      : solution_(solution),
        matrix_(*solution.matrix),
        progress_(progress),
        pieces_(pieces_of(matrix_.plan)),
        line_shift_(std::countr_zero(kCacheLine /
                                     (solution.options.precision == Precision::float64 ? 8 : 4))) {}

  Census run() {
    count_nodes();
    count_edges();
    Team& team = *matrix_.team;
    Census census{{team.sum(out_degrees_).histogram(), team.sum(in_degrees_).histogram(),
                   team.sum(lengths_).histogram()},
                  team.sum(ranks_).histogram(),
                  team.sum(lines_)};
    if (matrix_.plan.layout->is_by_destination) census.old_rank_lines.reset();
    return census;
  }

 private:
  /// Returns the runs of destinations that a sweep takes one at a time.
  static Partition pieces_of(const Plan& plan) {
    const bool by_tile = plan.layout->has_tiles && plan.tiling.tiles.count() >= plan.blocks.count();
    return by_tile ? plan.tiling.tiles : plan.blocks;
  }

  void count_nodes() {
    const Range own = matrix_.own_nodes();
    matrix_.out_links.degrees.scan(own, [&](std::uint64_t, auto degrees) {
      for (const std::uint32_t degree : degrees) out_degrees_.add(degree);
    });
    // A rank that is exactly the mean must not fall into the entry below by rounding.
    const double units = static_cast<double>(matrix_.nodes()) / Census::kRankUnit * (1 + 1e-6);
    const auto count = [&](std::uint64_t, auto ranks) {
      for (const double rank : ranks)
        ranks_.add(rank > 0 && rank <= 2 ? static_cast<std::uint64_t>(rank * units) : 0);
    };
    std::visit([&](const auto& ranks) { ranks.scan(own, count); }, solution_.ranks);
  }

  void count_edges() {
    // In a team an edge names a slot, so each node's number travels there as its share would.
    const Column<Node> numbers(matrix_.sharing ? matrix_.own_nodes() : Range{});
    std::iota(numbers.memory().data(), numbers.memory().data() + numbers.range().size(),
              static_cast<Node>(numbers.range().begin));
    Windows<Node> windows(matrix_);
    windows.open(numbers);
    const Window<Node>* window = nullptr;
    EdgeReader edges(*matrix_.edges, matrix_.plan, 1, [&](std::uint64_t source) {
      return matrix_.sharing ? (window = &windows.covering(source))->nodes : Range{0, UINT64_MAX};
    });
    const bool block_by_block = matrix_.plan.ranks != Storage::memory;
    matrix_.for_each_pass(matrix_.own_blocks(), block_by_block, [&](Range stripes, Range nodes) {
      if (nodes.empty()) return;
      PassCounts pass{
          nodes, pieces_.part_of(nodes.begin), std::vector<std::uint32_t>(nodes.size()), {}};
      pass.last_lines.assign(pieces_.part_of(nodes.end - 1) + 1 - pass.first_piece, UINT32_MAX);
      edges.read(stripes, [&](auto run, int) { follow_edges(run, window, pass); });
      for (const std::uint32_t degree : pass.in_degrees) in_degrees_.add(degree);
    });
    windows.close();
  }

  struct PassCounts {
    Range nodes;
    std::uint32_t first_piece;
    std::vector<std::uint32_t> in_degrees;
    /// A piece's edges come in the order of their sources, so it needs a new line of old ranks
    /// whenever the line differs from its last.
    std::vector<std::uint32_t> last_lines;
  };

  void follow_edges(std::span<const WeightedEdge> run, const Window<Node>* numbers,
                    PassCounts& pass) {
    std::uint64_t edges = 0;
    std::uint64_t lines = 0;
    for (const auto& [named, destination, weight] : run) {
      if (!pass.nodes.contains(destination)) continue;
      ++edges;
      ++pass.in_degrees[destination - pass.nodes.begin];
      lengths_.add_length(numbers != nullptr ? *numbers->at(named) : named, destination);
      const std::uint32_t line = named >> line_shift_;
      std::uint32_t& last = pass.last_lines[pieces_.part_of(destination) - pass.first_piece];
      lines += std::exchange(last, line) != line ? 1 : 0;
    }
    lines_ += lines;
    tell(progress_, "counting", edges_ += edges, matrix_.facts.edges / matrix_.team->size());
  }

  const Solution& solution_;
  const Matrix& matrix_;
  const Progress& progress_;
  Partition pieces_;
  int line_shift_;
  HistogramCounts out_degrees_;
  HistogramCounts in_degrees_;
  HistogramCounts lengths_;
  HistogramCounts ranks_;
  std::uint64_t lines_ = 0;
  std::uint64_t edges_ = 0;
};

}  // namespace
}  // namespace detail

Census Ranking::census(const Progress& progress) const {
  return detail::CensusTaker(*solution_, progress).run();
}

}  // namespace pagerank
