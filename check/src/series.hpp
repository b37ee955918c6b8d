// These series predict the ranks that a program with known faults would print, without running it.
//
// Let u(j) be where walkers are after j steps along the links, if they start evenly spread over the
// n nodes and vanish at dead ends. A program treats the walkers at dead ends in its own way, and
// may count N nodes of which only n exist. Its own walk is then
//
//     w(j) = n / N * sum over i <= j of returns(j - i) * u(i).
//
// returns(0) is 1. If the program shares the dead ends' rank among all nodes, returns(k) is the
// part that starts afresh at step k. If it loses that rank, nothing returns. If dead ends link to
// themselves, all that ever reached one is still there, so for those nodes returns(k) stays 1.
// After k power steps from equal ranks, the program has
//
//     x(k) = beta^k * w(k) + (1 - beta) * sum over j < k of beta^j * w(j).
//
// So one walk over the graph serves every beta, every k, every N and every rule for dead ends.
#pragma once

#include "check/src/causes.hpp"
#include "check/src/comparison.hpp"

namespace pagerank::detail {

/// A Series has a value for each step from 0.
using Series = std::vector<double>;

/// A Tick is told of each step of a walk, and of how many there may be.
using Tick = std::function<void(std::uint64_t step, std::uint64_t steps)>;

/// A Trace records, for each step of one walk, the walkers on dead ends and at some nodes.
struct Trace {
  struct AtNode {
    Probe probe;
    bool is_dead_end = false;
    Series walkers{};
  };

  Series on_dead_ends;
  std::vector<AtNode> nodes;
};

/// The series end early where the walk has come to rest.
Trace trace_walk(const Graph& graph, std::span<const Probe> probes, std::uint64_t steps,
                 const Tick& tick);

/// A Convention is a program's way with dead ends, unused ids and the scale.
class Convention {
 public:
  /// The convention will be able to predict up to `steps` steps.
  Convention(Faults faults, std::uint64_t its_nodes, const Graph& graph, const Series& on_dead_ends,
             std::uint64_t steps);

  /// Returns w(0) to w(steps) at one node, in the program's scale.
  [[nodiscard]] Series walk_at(const Trace::AtNode& node, std::uint64_t steps) const;
  /// Returns x(steps) at all nodes, which takes another walk.
  [[nodiscard]] Column<double> ranks(double beta, std::uint64_t steps, const Tick& tick) const;

  std::uint64_t counted_nodes;

 private:
  const Graph* graph_;
  double scale_;
  /// The first series serves nodes with out-links, and the second dead ends.
  std::array<Series, 2> returns_;
};

/// Iterates gives x(k) at one node, for any k that is no smaller than the one before.
class Iterates {
 public:
  Iterates(const Series& walk, double beta) : walk_(&walk), beta_(beta) {}

  [[nodiscard]] double beta() const { return beta_; }
  double after(std::uint64_t steps) {
    for (; step_ < steps; ++step_, power_ *= beta_) sum_ += power_ * (*walk_)[step_];
    return power_ * (*walk_)[steps] + (1 - beta_) * sum_;
  }

 private:
  const Series* walk_;
  double beta_;
  std::uint64_t step_ = 0;
  double power_ = 1;
  double sum_ = 0;
};

}  // namespace pagerank::detail
