// The power iteration's own sweeps, by any kernel, on a change of the ranks.
#include "solver/src/acceleration/change_sweeps.hpp"
#include "solver/src/stepper.hpp"
#include "solver/src/teleport.hpp"

namespace pagerank::detail {
namespace {

class PowerSweeps : public ChangeSweeps {
 public:
  PowerSweeps(Sweeper& sweeper, const SolveOptions& options)
      : sweeper_(sweeper),
        matrix_(sweeper.matrix()),
        options_(options),
        nodes_(matrix_.own_nodes()),
        windows_(matrix_),
        scales_(make_scales<float>(sweeper, options.beta)),
        shares_(sweeper.make_vector<float>()),
        next_shares_(sweeper.make_vector<float>()) {}

  [[nodiscard]] std::size_t size() const override { return nodes_.size(); }

  void follow(const PlainStep& step) override {
    for_each_node_part(matrix_, [&](Range nodes, int) {
      step.share_changes(nodes, shares_.at(nodes.begin));
      return Totals{};
    });
    dead_end_change_ = step.dead_end_change;
  }

  void follow(const Buffer<float>& change) override {
    const Totals own = for_each_node_part(matrix_, [&](Range nodes, int) {
      return vector_kernels().finish(Finish<float>{.count = nodes.size(),
                                                   .sums = part_of(change, nodes),
                                                   .scales = scales_.at(nodes.begin),
                                                   .shares = shares_.at(nodes.begin)});
    });
    dead_end_change_ = static_cast<double>(matrix_.team->sum(own).dead_end_rank);
  }

  Totals sweep(const Buffer<float>& change) override {
    const Teleport teleport(options_, matrix_.nodes(), 0, options_.beta * dead_end_change_);
    const Finisher<float> finish = [&](Range nodes, float* sums, int) {
      teleport.add_listed(nodes, sums);
      return vector_kernels().finish(Finish<float>{.count = nodes.size(),
                                                   .sums = sums,
                                                   .teleport = static_cast<float>(teleport.to_each),
                                                   .scales = scales_.at(nodes.begin),
                                                   .shares = sums,
                                                   .ranks = part_of(change, nodes),
                                                   .l1_only = options_.norm == Norm::l1});
    };
    const Totals totals = sweeper_.sweep(shares_, windows_, next_shares_, finish);
    std::swap(shares_, next_shares_);
    dead_end_change_ = static_cast<double>(totals.dead_end_rank);
    sweeper_.work().rank_bytes_read += size() * sizeof(float);
    sweeper_.work().rank_bytes_written += 2 * size() * sizeof(float);
    return totals;
  }

  Totals apply(const Buffer<float>& correction, const PlainStep& step) override {
    return for_each_node_part(
        matrix_, [&](Range nodes, int) { return step.correct(nodes, part_of(correction, nodes)); });
  }

 private:
  [[nodiscard]] float* part_of(const Buffer<float>& change, Range nodes) const {
    return &change[nodes.begin - nodes_.begin];
  }

  Sweeper& sweeper_;
  const Matrix& matrix_;
  const SolveOptions& options_;
  Range nodes_;
  Windows<float> windows_;
  Column<float> scales_;
  Column<float> shares_;
  Column<float> next_shares_;
  double dead_end_change_ = 0;
};

}  // namespace

std::unique_ptr<ChangeSweeps> power_sweeps(Sweeper& sweeper, const SolveOptions& options) {
  return std::make_unique<PowerSweeps>(sweeper, options);
}

}  // namespace pagerank::detail
