// Each node draws an out-degree, then that many distinct destinations among the other nodes.
#include <array>

#include "generator/src/model.hpp"
#include "graph/src/matrix/building/row_set.hpp"

namespace pagerank::detail {
namespace {

class UniformModel : public RandomModel {
 public:
  using RandomModel::RandomModel;

 private:
  void draw_degrees(Random random, Node, std::span<std::uint32_t> degrees) const override {
    const auto least = static_cast<std::uint32_t>(options_.min_degree);
    const auto choices = static_cast<std::uint32_t>(options_.max_degree - least + 1);
    for (std::uint32_t& degree : degrees) degree = least + random.below(choices);
  }

  Node* draw_destinations(Random random, Node first, std::span<std::uint32_t> degrees,
                          Node* destinations) const override {
    const bool repeats_are_rare =
        options_.max_degree <= std::min<std::uint64_t>(64, options_.nodes / 4);
    return repeats_are_rare ? draw_and_mend(random, first, degrees, destinations)
                            : draw_by_floyd(random, first, degrees, destinations);
  }

  /// Draws every edge in one loop, with no branch a row, and then redraws loops and repeats.
  Node* draw_and_mend(Random random, Node first, std::span<const std::uint32_t> degrees,
                      Node* destinations) const {
    const auto nodes = static_cast<std::uint32_t>(options_.nodes);
    Buffer<std::uint16_t> scratch;
    const std::span<const std::uint16_t> rows = row_of_each_edge(degrees, scratch);
    random.fill_below(nodes, {destinations, rows.size()});

    // A repeat finds its own row in its slot; so, rarely, does another destination.
    std::array<std::uint16_t, 4096> last_row;
    last_row.fill(UINT16_MAX);
    for (std::size_t edge = 0; edge < rows.size(); ++edge) {
      const std::uint16_t row = rows[edge];
      Node destination = destinations[edge];
      if (last_row[destination % last_row.size()] == row || destination == first + row)
          [[unlikely]] {
        while (destination == first + row || repeats(destination, destinations, rows, edge)) {
          destination = random.below(nodes);
        }
        destinations[edge] = destination;
      }
      last_row[destination % last_row.size()] = row;
    }
    return destinations + rows.size();
  }

  static bool repeats(Node destination, const Node* destinations,
                      std::span<const std::uint16_t> rows, std::size_t edge) {
    for (std::size_t other = edge; other-- > 0 && rows[other] == rows[edge];) {
      if (destinations[other] == destination) return true;
    }
    return false;
  }

  /// Floyd's sampling takes one draw an edge, even when the degree is close to the number of nodes.
  Node* draw_by_floyd(Random random, Node source, std::span<const std::uint32_t> degrees,
                      Node* destinations) const {
    const auto others = static_cast<std::uint32_t>(options_.nodes - 1);
    RowSet chosen(options_.max_degree);
    for (const std::uint32_t degree : degrees) {
      chosen.next_row();
      for (std::uint32_t newest = others - degree; newest < others; ++newest) {
        Node other = random.below(newest + 1);
        if (!chosen.insert(other)) {
          other = newest;
          chosen.insert(other);
        }
        *destinations++ = other + (other >= source ? 1 : 0);
      }
      ++source;
    }
    return destinations;
  }
};

}  // namespace

extern const ModelKind kUniformModel{"uniform", make_model<UniformModel>};

}  // namespace pagerank::detail
