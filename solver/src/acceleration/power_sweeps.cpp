// These are the power iteration's own sweeps, by any kernel, on a change of the ranks: c' = A c.
#include "solver/src/acceleration/change_sweeps.hpp"
#include "solver/src/stepper.hpp"

namespace pagerank::detail {
namespace {

class PowerSweeps : public ChangeSweeps {
 public:
  PowerSweeps(Sweeper& sweeper, Solutions solutions)
      : sweeper_(sweeper),
        options_(solutions.front()->options),
        nodes_(sweeper.matrix().own_nodes()),
        teleport_(solutions, 1),
        windows_(sweeper.matrix()),
        scales_(make_scales<float>(sweeper, options_.beta)),
        shares_(sweeper.make_vector<float>(1)),
        next_shares_(sweeper.make_vector<float>(1)) {
    while (changes_.size() <= sweeper.strategy().cycle) changes_.emplace_back(nodes_.size());
  }

  [[nodiscard]] float* change(std::size_t index) const override { return changes_[index].data(); }

  Each<Totals> sweep_after(const LastStep& step) override {
    sweeper_.over_own_nodes(
        [&](Range nodes, Totals*, int) { step.share_changes(nodes, shares_.at(nodes.begin)); });
    dead_end_change_ = step.dead_end_changes[0];
    return sweep(0);
  }

  Each<Totals> restart() override {
    constexpr float kNoTeleport = 0;
    const Each<Totals> own = sweeper_.over_own_nodes([&](Range nodes, Totals* totals, int) {
      vector_kernels().finish(Finish<float>{.nodes = {nodes.size(), 1, totals},
                                            .sums = change(0) + (nodes.begin - nodes_.begin),
                                            .teleports = &kNoTeleport,
                                            .scales = scales_.at(nodes.begin),
                                            .shares = shares_.at(nodes.begin)});
    });
    Each<Totals> totals = in_whole_team(*sweeper_.matrix().team, own);
    dead_end_change_ = totals[0].on_dead_ends;
    return totals;
  }

  Each<Totals> sweep(std::size_t index) override {
    teleport_.carry([this](std::size_t) {
      return Teleport::Amounts{0, options_.beta * dead_end_change_};
    });
    const auto to_each = teleport_.to_each<float>();
    const Finisher<float> finish = [&](Range nodes, float* sums, Totals* totals, int) {
      teleport_.add_listed(nodes, sums);
      vector_kernels().finish(Finish<float>{.nodes = {nodes.size(), 1, totals, options_.norm},
                                            .sums = sums,
                                            .teleports = to_each.data(),
                                            .scales = scales_.at(nodes.begin),
                                            .shares = sums,
                                            .ranks = change(index) + (nodes.begin - nodes_.begin)});
    };
    Each<Totals> totals = sweeper_.sweep(shares_, windows_, next_shares_, finish);
    std::swap(shares_, next_shares_);
    dead_end_change_ = totals[0].on_dead_ends;
    sweeper_.work().rank_bytes_read += nodes_.size() * sizeof(float);
    sweeper_.work().rank_bytes_written += 2 * nodes_.size() * sizeof(float);
    return totals;
  }

  Each<Totals> apply(const float* correction, const LastStep& step) override {
    return sweeper_.over_own_nodes([&](Range nodes, Totals* totals, int) {
      step.correct(nodes, correction + (nodes.begin - nodes_.begin), totals);
    });
  }

 private:
  Sweeper& sweeper_;
  const SolveOptions& options_;
  Range nodes_;
  Teleport teleport_;
  Windows<float> windows_;
  Column<float> scales_;
  Column<float> shares_;
  Column<float> next_shares_;
  std::vector<Buffer<float>> changes_;
  double dead_end_change_ = 0;
};

}  // namespace

std::unique_ptr<ChangeSweeps> power_sweeps(Sweeper& sweeper, Solutions solutions) {
  return std::make_unique<PowerSweeps>(sweeper, solutions);
}

}  // namespace pagerank::detail
