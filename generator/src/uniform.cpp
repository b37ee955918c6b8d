// Each node draws an out-degree, then that many distinct destinations among the other nodes.
#include "generator/src/model.hpp"
#include "graph/src/matrix/row_set.hpp"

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

  /// Floyd's sampling: one draw an edge, even when the degree is close to the number of nodes.
  Node* draw_destinations(Random random, Node source, std::span<std::uint32_t> degrees,
                          Node* destinations) const override {
    const auto others = static_cast<std::uint32_t>(options_.nodes - 1);
    RowSet chosen(options_.max_degree);
    for (const std::uint32_t degree : degrees) {
      chosen.next_row();
      for (std::uint32_t newest = others - degree; newest < others; ++newest) {
        Node other = random.below(newest + 1);
        if (!chosen.insert(other)) [[unlikely]] {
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

std::shared_ptr<RandomModel> uniform_model(const GeneratorOptions& options) {
  return std::make_shared<UniformModel>(options);
}

}  // namespace pagerank::detail
