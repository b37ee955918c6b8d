// These Gauss-Seidel sweeps run over in-links, on a change of the ranks. A node's new share is used
// at once by the rest of its part, and by all later waves. For the live nodes, which are no dead
// ends:
//
//     c'[i] = teleport[i] + the sum over links j -> i, j != i, of weight * scale[j] * c[j],
//
// where c[j] is the new value if j came earlier, and scale[j] = beta / (out[j] - beta * loops[j]).
// Here out[j] is the total weight of j's links, and loops[j] that of its self-loops. So c[j] is
// what reaches j from others. Going round the self-loops again and again, as a geometric series,
// makes it series[j] = out[j] / (out[j] - beta * loops[j]) times as much. Dead ends are not swept:
// all that flows into them comes back by teleport (teleport_closure.hpp), so only its total matters
// until the ranks are corrected. Vigna's webgraph-rs derives this update rule for the ranks
// themselves, and sweeps it in parallel in a like way (algo/src/rank/pagerank.rs).
//
// A change is kept only as its shares, scale[j] * c[j]. The changes of a cycle lie a fresh bit
// apart, so a source with that bit names its share in the change that is being written.
//
// The sweeps only propose a correction. The power step after them keeps the error bound.
#include "solver/src/acceleration/change_sweeps.hpp"
#include "solver/src/acceleration/teleport_closure.hpp"
#include "solver/src/acceleration/teleport_table.hpp"
#include "solver/src/kernels/pull.hpp"

namespace pagerank::detail {
namespace {

class GaussSeidel : public ChangeSweeps {
 public:
  GaussSeidel(Sweeper& sweeper, Solutions solutions)
      : sweeper_(sweeper),
        matrix_(sweeper.matrix()),
        links_(matrix_.in_links()),
        options_(solutions.front()->options),
        width_(sweeper.width()),
        step_amounts_(solutions.size()),
        flows_(links_.waves().size(), Each<Totals>(width_)),
        shares_((sweeper.strategy().cycle * links_.fresh_bit() + matrix_.nodes() + 1) * width_),
        rows_(matrix_.nodes()),
        inverse_scales_(matrix_.nodes()) {
    const auto has_loops = [](const Part& part) { return !part.self_loops.empty(); };
    if (std::ranges::any_of(links_.parts(), has_loops)) series_ = Buffer<float>(matrix_.nodes());
    // A float would stop counting at 2^24.
    const Buffer<double> into_dead_ends(has_dead_ends() ? matrix_.nodes() : 0);
    into_dead_ends_ = Buffer<float>(into_dead_ends.size());
    parallel_for(has_dead_ends() ? 2 : 1, threads_for(matrix_.nodes(), matrix_.threads()),
                 [&](std::size_t job, int) {
                   job == 0 ? void(table_.emplace(solutions, width_))
                            : weigh_links_to_dead_ends(into_dead_ends);
                 });
    for_all_parts([&](const Part& part, Totals*) {
      prepare(part);
      if (has_dead_ends())
        std::copy_n(into_dead_ends.data() + part.nodes.begin, part.nodes.size(),
                    into_dead_ends_.data() + part.nodes.begin);
    });
    for (const auto& solution : solutions) closures_.emplace_back(matrix_, solution->options);
  }

  [[nodiscard]] float* change(std::size_t index) const override {
    return &shares_[index * links_.fresh_bit() * width_];
  }
  [[nodiscard]] const float* factors() const override { return inverse_scales_.data(); }

  Each<Totals> sweep_after(const LastStep& step) override {
    measure_waves([&](const Part& part, Totals* totals) {
      step.share_changes(part.nodes, of_part(change(kSent), part));
      if (has_dead_ends() || step.is_start) measure(part, change(kSent), totals);
    });
    if (step.is_start) {  // A sweep is linear, so it serves the ranks as it serves a change.
      sweep(kSent + 1);
      measure_waves([this](const Part& part, Totals* totals) { keep_difference(part, totals); });
      return newest_flows();
    }
    const Each<Totals> flows = newest_flows();
    for (std::size_t vector = 0; vector < closures_.size(); ++vector)
      step_amounts_[vector] =
          closures_[vector].after(0, flows[vector].on_dead_ends, step.dead_end_changes[vector]);
    std::ranges::fill(flows_, Each<Totals>(width_));
    return sweep_from(kSent, true);
  }

  Each<Totals> sweep(std::size_t index) override { return sweep_from(index - 1, false); }

  Each<Totals> restart() override {
    measure_waves([this](const Part& part, Totals* totals) { measure(part, change(0), totals); });
    return newest_flows();
  }

  Each<Totals> apply(const float* correction, const LastStep& step) override {
    const float* const gains = step.is_start ? change(kSent) : correction;
    if (has_dead_ends() || step.is_start) {
      const Each<Totals> flows = for_all_parts([&](const Part& part, Totals* totals) {
        float* const sent = of_part(change(kSent), part);
        step.share_changes(part.nodes, sent);
        add(sent, of_part(correction, part), 1, part, sent);
        if (has_dead_ends()) measure(part, gains, totals);
      });
      carry(flows, !step.is_start);
      count_work(&Part::dead_ends);
    }
    return for_all_parts([&](const Part& part, Totals* totals) {
      float* const gained = of_part(change(kSent + 1), part);
      const auto multiply = [&](const float* values, const Buffer<float>& factors) {
        vector_kernels().multiply({part.nodes.size(), width_}, values,
                                  factors.data() + part.nodes.begin, gained);
      };
      multiply(of_part(gains, part), inverse_scales_);
      if (series_.size() != 0) multiply(gained, series_);
      if (has_dead_ends()) correct_dead_ends(part, gained);
      step.correct(part.nodes, gained, totals);
    });
  }

 private:
  using Part = InLinks::Part;

  /// At the two ends of a leg, this change is idle and holds the shares that the step has sent. The
  /// one after it is scratch space.
  static constexpr std::size_t kSent = 1;

  [[nodiscard]] bool has_dead_ends() const { return matrix_.facts.dead_ends != 0; }
  template <class Float>
  Float* of_part(Float* values, const Part& part) const {
    return values + part.nodes.begin * width_;
  }
  void add(const float* values, const float* others, float sign, const Part& part,
           float* sums) const {
    for (std::size_t i = 0, end = part.nodes.size() * width_; i < end; ++i)
      sums[i] = values[i] + sign * others[i];
  }

  template <class Work>
  Each<Totals> for_all_parts(Work work) const {
    return total_in_parallel(
        links_.parts().size(), width_, matrix_.threads(),
        [&](std::size_t index, Totals* totals, int) { work(links_.parts()[index], totals); });
  }

  /// The totals of the work become each wave's flows.
  template <class Work>
  void measure_waves(Work work) {
    std::vector<Each<Totals>> by_part(links_.parts().size());
    for_all_parts([&](const Part& part, Totals* totals) {
      work(part, totals);
      by_part[&part - links_.parts().data()].assign(totals, totals + width_);
    });
    for (std::size_t wave = 0; wave < flows_.size(); ++wave) {
      flows_[wave].assign(width_, {});
      for (const std::size_t part : links_.waves()[wave]) flows_[wave] += by_part[part];
    }
  }

  [[nodiscard]] Each<Totals> newest_flows() const {
    Each<Totals> totals(width_);
    for (const Each<Totals>& flows : flows_) totals += flows;
    return totals;
  }

  /// Where most links lead to dead ends, it is faster to take the others off the out-degrees.
  void weigh_links_to_dead_ends(const Buffer<double>& weights) const {
    std::uint64_t live_edges = 0;
    for (const Part& part : links_.parts()) live_edges += part.live.edges;
    const bool takes_off = !matrix_.out_links.weighted && 2 * live_edges < matrix_.facts.edges;
    double* const sums = weights.data();
    if (takes_off) std::copy_n(matrix_.out_links.degrees.at(0), weights.size(), sums);
    if (!takes_off) std::fill_n(sums, weights.size(), 0);
    for (const Part& part : links_.parts()) {
      if (takes_off) {
        links_.for_each_edge(part, part.live, [=](Node source, Node, double) { --sums[source]; });
        for (const std::uint16_t node : part.self_loops) --sums[part.nodes.begin + node];
      } else {
        links_.for_each_edge(part, part.dead_ends,
                             [=](Node source, Node, double weight) { sums[source] += weight; });
      }
    }
  }

  /// Works out the factors of the part's nodes.
  void prepare(const Part& part) const {
    const std::uint64_t first = part.nodes.begin;
    const OutLinks& out = matrix_.out_links;
    const auto total_of = [&](std::uint64_t node) {
      return out.weighted ? *out.weights.at(node) : *out.degrees.at(node);
    };
    const double per_beta = 1 / options_.beta;
    for (std::uint64_t node = first; node < part.nodes.end; ++node)
      inverse_scales_[node] = static_cast<float>(total_of(node) * per_beta);
    if (series_.size() != 0) std::fill_n(series_.data() + first, part.nodes.size(), 1.0F);
    for (std::size_t loop = 0; loop < part.self_loops.size();) {
      const std::uint64_t node = first + part.self_loops[loop];
      double divisor = total_of(node);
      for (; loop < part.self_loops.size() && first + part.self_loops[loop] == node; ++loop)
        divisor -= options_.beta * part.loop_weight(loop);
      inverse_scales_[node] = static_cast<float>(divisor * per_beta);
      if (divisor != 0) series_[node] = static_cast<float>(total_of(node) / divisor);
    }
    Relaxation::Row* row = rows_.data() + first;
    for (const std::uint16_t node : part.live.destinations)
      *row++ = {1 / inverse_scales_[first + node], table_->entry_of(first + node)};
  }

  /// Adds up the norms of a change, and its flows: `sum` is what the live nodes gain by it, and
  /// `on_dead_ends` what their links take to dead ends.
  void measure(const Part& part, const float* shares, Totals* totals) const {
    const auto by_node = [&](const Buffer<float>& factors) {
      return factors.size() != 0 ? factors.data() + part.nodes.begin : nullptr;
    };
    vector_kernels().measure({{part.nodes.size(), width_, totals, options_.norm},
                              of_part(shares, part),
                              by_node(inverse_scales_),
                              by_node(series_),
                              by_node(into_dead_ends_)});
  }

  void carry(const Each<Totals>& flows, bool with_step) {
    table_->carry([&](std::size_t vector) {
      const auto amounts =
          closures_[vector].after(flows[vector].sum, flows[vector].on_dead_ends, 0);
      const auto step = with_step ? step_amounts_[vector] : Teleport::Amounts{};
      return Teleport::Amounts{amounts.restart + step.restart,
                               amounts.from_dead_ends + step.from_dead_ends};
    });
  }

  /// The first change of a leg is what its first sweep has added to the shares that were sent.
  void keep_difference(const Part& part, Totals* totals) const {
    add(of_part(change(kSent + 1), part), of_part(change(kSent), part), -1, part,
        of_part(change(0), part));
    measure(part, change(0), totals);
  }

  /// Sweeps once, from change `old` to change `old` + 1. With `after_step`, the old change comes
  /// from a power step and its shares are not yet sent, so the new shares are added to them.
  Each<Totals> sweep_from(std::size_t old, bool after_step) {
    // The padding's share must be 0.
    std::fill_n(change(old) + matrix_.nodes() * width_, width_, 0.0F);
    const auto relax_part = [&](const Part& part, Totals* totals) {
      const float* const old_shares = of_part(change(old), part);
      float* const new_shares = of_part(change(old + 1), part);
      table_->fill(part.nodes);
      if (after_step) table_->add_self_loops(part, old_shares);
      std::copy_n(old_shares, part.nodes.size() * width_, new_shares);
      relax(part.live, {width_, change(old), new_shares, rows_.data() + part.nodes.begin,
                        table_->values(), after_step});
      after_step ? keep_difference(part, totals) : measure(part, change(old + 1), totals);
    };
    sweeper_.count_sweep([&] {
      for (std::size_t wave = 0; wave < flows_.size(); ++wave) {
        carry(newest_flows(), after_step);
        const std::vector<std::size_t>& parts = links_.waves()[wave];
        flows_[wave] = total_in_parallel(parts.size(), width_, matrix_.threads(),
                                         [&](std::size_t item, Totals* totals, int) {
                                           relax_part(links_.parts()[parts[item]], totals);
                                         });
      }
    });
    count_work(&Part::live);
    return newest_flows();
  }

  /// A dead end gets what its in-links and the teleports bring of the whole correction.
  void correct_dead_ends(const Part& part, float* gained) const {
    pull_shares(part.dead_ends, width_, change(kSent), links_.fresh_bit(), gained);
    table_->fill(part.nodes);
    for (const std::uint16_t node : part.dead_ends.destinations) {
      const float* teleports =
          table_->values() + table_->entry_of(part.nodes.begin + node) * width_;
      gained[node * width_] += teleports[0];  // One vector is spared the cost of starting a loop.
      for (std::size_t vector = 1; vector < width_; ++vector)
        gained[node * width_ + vector] += teleports[vector];
    }
  }

  void count_work(InLinks::Slices Part::*rows) {
    SweepWork& work = sweeper_.work();
    for (const Part& part : links_.parts()) {
      work.edges_scanned += (part.*rows).edges;
      work.matrix_bytes += (part.*rows).bytes(sizeof(float));
      work.rank_bytes_read += 3 * sizeof(float) * (part.*rows).destinations.size();
      work.rank_bytes_written += 2 * sizeof(float) * (part.*rows).destinations.size();
    }
  }

  Sweeper& sweeper_;
  const Matrix& matrix_;
  const InLinks& links_;
  const SolveOptions& options_;
  const std::size_t width_;

  std::optional<TeleportTable> table_;
  std::vector<TeleportClosure> closures_;
  std::vector<Teleport::Amounts> step_amounts_;  // The power step has caused these teleports.
  std::vector<Each<Totals>> flows_;  // These are the flows of each wave's newest change.

  Buffer<float> shares_;          // These hold the changes of a cycle.
  Buffer<Relaxation::Row> rows_;  // The rows of a part start at its first node.
  // The next three buffers have a value for each node. `series_` is empty if the graph has no
  // self-loops, and `into_dead_ends_` if it has no dead ends.
  Buffer<float> inverse_scales_;  // A dead end has 0 here.
  Buffer<float> series_;
  Buffer<float> into_dead_ends_;  // A node's links to dead ends have this total weight.
};

}  // namespace

std::unique_ptr<ChangeSweeps> gauss_seidel_sweeps(Sweeper& sweeper, Solutions solutions) {
  return std::make_unique<GaussSeidel>(sweeper, solutions);
}

}  // namespace pagerank::detail
