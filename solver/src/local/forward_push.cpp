// Let R(v) be where walks end that start from the amounts v, and go on with the chance beta at each
// step. From a dead end they go on at the seeds t. R is linear, keeps the sum of v, and gives the
// exact ranks r* = R(t). The loop keeps the invariant
//
//     r* = p + R(q),
//
// for the estimates p and the residuals q, which start as 0 and t. A push takes a node's residual
// x, adds (1 - beta) x to its estimate, and shares beta x out among its links. That is the first
// step of those walks, so it keeps the invariant.
//
// Dead ends are pushed last, all at once. If their residuals sum to D, then beta D goes back to the
// seeds, and R(beta D t) = beta D r*. Solving for r* gives, for the other nodes' residuals q,
//
//     r* = (p + R(q)) / (1 - beta D).
//
// At least (1 - beta) q of R(q) ends where it starts, so that is added to p too. All that is then
// missing from the values is a vector that is nowhere negative. So no value is above its rank, and
// the L1 error is exactly beta |q| / (1 - beta D).
#include "solver/src/local/forward_push.hpp"

#include <algorithm>

namespace pagerank::detail {
namespace {

/// Taking up a node costs about as much as so many edges.
constexpr std::uint64_t kWorkANode = 16;
/// A node's row is prefetched so many nodes ahead, and the place of that row twice as many.
constexpr std::size_t kRowsAhead = 8;

}  // namespace

ForwardPush::ForwardPush(const SparseRows& rows, const PushOptions& options, Limits limits)
    : rows_(rows),
      beta_(options.beta),
      // No threshold beyond these has any other effect, and a float could not hold all.
      threshold_(static_cast<float>(std::clamp(options.threshold, 1e-30, 2.0))),
      limits_(limits),
      residuals_(rows.starts.size() - 1, threshold_) {}

bool ForwardPush::run(const NodeValues& seeds, LocalRanking& whole) {
  if (seeds.size() > limits_.nodes) return false;
  residuals_.clear();
  pushes_.clear();
  work_ = 0;
  std::vector<Node> nodes;
  for (const auto& seed : seeds) nodes.push_back(seed.first);
  residuals_.add(nodes, [&](std::size_t i) { return seeds[i].second; });
  // As in PPRGo, the seeds are pushed once whatever their degrees. The limit 0 marks them, and
  // keeps them from becoming due before that.
  for (const Node node : nodes) residuals_.slot_of(node).limit = 0;
  residuals_.take_due(round_);
  for (round_ = std::move(nodes); !round_.empty(); residuals_.take_due(round_)) {
    if (!push_round()) return false;
  }
  collect(whole);
  return true;
}

bool ForwardPush::push_round() {
  const auto ahead = [&](std::size_t i) {
    return &rows_.starts[round_[std::min(i, round_.size() - 1)]];
  };
  for (std::size_t i = 0; i < round_.size(); ++i) {
    __builtin_prefetch(ahead(i + 2 * kRowsAhead));
    const std::uint64_t* row = ahead(i + kRowsAhead);
    __builtin_prefetch(rows_.targets.data() + row[0]);
    __builtin_prefetch(rows_.targets.data() + std::min(row[0] + 16, row[1]));
    const Node node = round_[i];
    const std::uint64_t degree = degree_of(node);
    Residuals::Slot& slot = residuals_.slot_of(node);
    const bool is_seed = slot.limit == 0;
    slot.limit = threshold_ * static_cast<float>(degree);  // A dead end is never due again.
    if (degree == 0 || (slot.residual < slot.limit && !is_seed)) continue;
    work_ += kWorkANode + degree;
    if (work_ > limits_.work || residuals_.reached() + degree > limits_.nodes) return false;
    pushes_.push_back({node, slot.residual});
    const double passed = beta_ * std::exchange(slot.residual, 0);
    const std::span targets(rows_.targets.data() + rows_.starts[node], degree);
    if (rows_.weights.empty()) {
      residuals_.add(targets, [each = passed / static_cast<double>(degree)](auto) { return each; });
    } else {
      const double* parts = &rows_.weights[rows_.starts[node]];
      residuals_.add(targets, [=](std::size_t link) { return passed * parts[link]; });
    }
  }
  return true;
}

void ForwardPush::collect(LocalRanking& whole) {
  double on_dead_ends = 0;
  double left = 0;
  residuals_.for_each([&](Node node, double residual) {
    const double dead = degree_of(node) == 0 ? 1 : 0;
    on_dead_ends += dead * residual;
    left += (1 - dead) * residual;
  });
  const double scale = 1 / (1 - beta_ * on_dead_ends);
  whole.error = beta_ * left * scale;
  // A node's value is 1 - beta of all that has ever reached it.
  for (const auto& [node, taken] : pushes_) residuals_.slot_of(node).residual += taken;
  whole.best.resize(residuals_.reached());
  residuals_.for_each(
      [factor = (1 - beta_) * scale, next = whole.best.data()](Node node, double all) mutable {
        *next++ = {node, factor * all};
      });
}

}  // namespace pagerank::detail
