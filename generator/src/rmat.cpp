// R-MAT takes Graph500's quadrant shares, and is drawn row by row so that it streams into the
// builder. A row's degree is Poisson, with the row's share of the edges as its mean. Given the row,
// the column's bits are independent. Edges that are loops, repeats or past the last node are
// dropped.
#include <array>

#include "generator/src/model.hpp"
#include "generator/src/scrambler.hpp"
#include "graph/src/matrix/building/row_set.hpp"

namespace pagerank::detail {
namespace {

constexpr std::array<std::array<double, 2>, 2> kQuadrants{{{0.57, 0.19}, {0.19, 0.05}}};

/// Returns the share of all edges whose row and column are both below `nodes`.
double share_inside(std::uint64_t nodes, int levels) {
  // The two bits of an index tell whether the row, and the column, still equal the last node's
  // leading bits.
  std::array<double, 4> share{0, 0, 0, 1};
  for (int level = levels - 1; level >= 0; --level) {
    const std::uint64_t limit = (nodes - 1) >> level & 1;
    std::array<double, 4> next{};
    for (unsigned tight = 0; tight < 4; ++tight) {
      for (unsigned bits = 0; bits < 4; ++bits) {
        if (limit == 0 && (tight & bits) != 0) continue;
        next[limit == 0 ? tight : tight & bits] += share[tight] * kQuadrants[bits / 2][bits % 2];
      }
    }
    share = next;
  }
  return share[0] + share[1] + share[2] + share[3];
}

/// A Poisson number is drawn by counting factors (Knuth). std::exp is avoided, as its last bit
/// varies between libraries.
class Poisson {
 public:
  Poisson() = default;
  explicit Poisson(double mean) : parts_(static_cast<std::uint64_t>(mean / 16) + 1) {
    double exponential = 1;
    double term = 1;
    for (int k = 1; k < 80; ++k) exponential += term *= mean / static_cast<double>(parts_) / k;
    limit_ = 1 / exponential;
  }

  std::uint32_t draw(Random& random) const {
    std::uint32_t count = 0;
    for (std::uint64_t part = 0; part < parts_; ++part) {
      double product = random.fraction();
      for (; product > limit_; ++count) product *= random.fraction();
    }
    return count;
  }

 private:
  std::uint64_t parts_ = 0;
  double limit_ = 0;
};

class RmatModel : public RandomModel {
 public:
  explicit RmatModel(const GeneratorOptions& options)
      : RandomModel(options),
        levels_(static_cast<int>(std::bit_width(options.nodes - 1))),
        scrambler_(options.nodes, options.seed) {
    const double edges = static_cast<double>(options.min_degree + options.max_degree) / 2 *
                         static_cast<double>(options.nodes);
    double mean = edges / share_inside(options.nodes, levels_);
    const double upper = kQuadrants[0][0] + kQuadrants[0][1];
    for (int level = 0; level < levels_; ++level) mean *= upper;
    shape_.chunk_edges += shape_.chunk_edges / 4 + static_cast<std::uint64_t>(1.5 * mean);
    shape_.worker_bytes = static_cast<std::uint64_t>(32 * mean);
    for (int ones = 0; ones <= levels_; ++ones) {
      degree_by_ones_[ones] = Poisson(mean);
      mean *= (1 - upper) / upper;
    }
  }

 private:
  void draw_degrees(Random random, Node source, std::span<std::uint32_t> degrees) const override {
    for (std::uint32_t& degree : degrees) {
      degree = degree_by_ones_[std::popcount(scrambler_.backward(source++))].draw(random);
    }
  }

  /// Draws the column of an edge in `row`. Where the row's bit is 0, the column's bit is 1 with the
  /// chance 0.19 / 0.76 = 1/4. Elsewhere the chance is 0.05 / 0.24, which is 5/6 of that.
  std::uint32_t draw_column(Random& random, std::uint32_t row) const {
    const std::uint64_t pair = random.bits();
    auto column =
        static_cast<std::uint32_t>(pair & pair >> 32 & ((std::uint64_t{1} << levels_) - 1));
    for (std::uint32_t both = column & row; both != 0; both &= both - 1) {
      if (random.below(6) == 0) column ^= both & (0U - both);
    }
    return column;
  }

  Node* draw_destinations(Random random, Node source, std::span<std::uint32_t> degrees,
                          Node* destinations) const override {
    RowSet chosen(*std::max_element(degrees.begin(), degrees.end()));
    for (std::uint32_t& degree : degrees) {
      const std::uint32_t row = scrambler_.backward(source++);
      const Node* row_start = destinations;
      chosen.next_row();
      for (std::uint32_t draw = 0; draw < degree; ++draw) {
        const std::uint32_t column = draw_column(random, row);
        if (column < options_.nodes && column != row && chosen.insert(column)) {
          *destinations++ = scrambler_.forward(column);
        }
      }
      degree = static_cast<std::uint32_t>(destinations - row_start);
    }
    return destinations;
  }

  int levels_;
  Scrambler scrambler_;
  std::array<Poisson, 33> degree_by_ones_;
};

}  // namespace

extern const ModelKind kRmatModel{"rmat", make_model<RmatModel>};

}  // namespace pagerank::detail
