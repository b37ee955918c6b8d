#include "solver/src/many/lane_stepper.hpp"

#include "base/src/parallel.hpp"

namespace pagerank::detail {

LaneStepper::LaneStepper(const Matrix& matrix)
    : links(matrix),
      shares(matrix.nodes()),
      old_shares(matrix.nodes()),
      threads_(matrix.plan.options.threads) {}

std::uint64_t LaneStepper::bytes_for(const Matrix& matrix) {
  // Old and new shares, the ranks that are taken, and two lists of jumps that may name every row.
  return LinkRows::bytes_for(matrix) + matrix.nodes() * (5 * sizeof(LaneRow<double>) + 20);
}

LaneTotals LaneStepper::for_parts(Range parts,
                                  const std::function<LaneTotals(std::size_t)>& work) const {
  std::vector<LaneTotals> each(parts.size());
  parallel_for(parts.size(), threads_,
               [&](std::size_t i, int) { each[i] = work(parts.begin + i); });
  LaneTotals all;
  for (const LaneTotals& part : each) all += part;
  return all;
}

LaneTotals LaneStepper::for_rows(const std::function<LaneTotals(Range)>& work) const {
  return for_parts({0, links.parts.size()},
                   [&](std::size_t part) { return work(links.parts[part]); });
}

void LaneStepper::list_jumps(Jumps& jumps, Solutions solutions,
                             NodeValues SolveOptions::*values) const {
  std::vector<std::uint32_t> places(links.count);
  for (const auto& solution : solutions) {
    for (const auto& [node, part] : solution->options.*values) places[links.row_of(node)] = 1;
  }
  jumps.rows.clear();
  for (std::uint32_t row = 0; row < links.count; ++row) {
    if (places[row] == 0) continue;
    places[row] = static_cast<std::uint32_t>(jumps.rows.size());
    jumps.rows.push_back(row);
  }
  jumps.parts.assign(jumps.rows.size(), {});
  jumps.rows.push_back(UINT32_MAX);
  for (std::size_t lane = 0; lane < solutions.size(); ++lane) {
    for (const auto& [node, part] : solutions[lane]->options.*values)
      jumps.parts[places[links.row_of(node)]][lane] = part;
  }
}

void LaneStepper::start(Solutions solutions) {
  const SolveOptions& shared = solutions.front()->options;
  const Matrix& matrix = *solutions.front()->matrix;
  beta_ = shared.beta;
  has_dangling_ = !shared.dangling.empty();
  list_jumps(jumps_[0], solutions, &SolveOptions::personalization);
  list_jumps(jumps_[1], solutions, &SolveOptions::dangling);

  const double equal = 1 / static_cast<double>(links.count);
  LaneRow<double> first_ranks{};
  uniform_part_ = {};
  totals = {};
  for (std::size_t lane = 0; lane < solutions.size(); ++lane) {
    const SolveOptions& options = solutions[lane]->options;
    if (options.personalization.empty()) uniform_part_[lane] = equal;
    totals.sum[lane] = 1;
    if (!first_ranks_of(matrix, options).empty()) continue;
    first_ranks[lane] = equal;
    totals.on_dead_ends[lane] = equal * static_cast<double>(matrix.facts.dead_ends);
  }
  for_rows([&](Range rows) {
    for (std::uint64_t row = rows.begin; row < rows.end; ++row) {
      const double to_share = 1.0 / std::max(links.divisors[row], 1U);
      for (std::size_t lane = 0; lane < kVectorLanes; ++lane)
        shares[row][lane] = first_ranks[lane] * to_share;
    }
    return LaneTotals{};
  });
  for (std::size_t lane = 0; lane < solutions.size(); ++lane) {
    for (const auto& [node, rank] : first_ranks_of(matrix, solutions[lane]->options)) {
      const std::uint32_t divisor = links.divisors[links.row_of(node)];
      shares[links.row_of(node)][lane] = rank / std::max(divisor, 1U);
      if (divisor == 0) totals.on_dead_ends[lane] += rank;
    }
  }
}

template <class T>
LaneSweep<T> LaneStepper::sweep_of(const LaneTotals& of_old, const LaneRow<T>* old,
                                   LaneRow<T>* next) {
  LaneRow<double> to_each{};
  for (std::size_t lane = 0; lane < kVectorLanes; ++lane) {
    const double from_dead_ends = beta_ * of_old.on_dead_ends[lane];
    jumps_[0].amount[lane] = (1 - beta_) * of_old.sum[lane] + (has_dangling_ ? 0 : from_dead_ends);
    jumps_[1].amount[lane] = from_dead_ends;
    to_each[lane] = jumps_[0].amount[lane] * uniform_part_[lane];
  }
  return {to_each, links, jumps_, beta_, old, next, false};
}

template LaneSweep<float> LaneStepper::sweep_of(const LaneTotals&, const LaneRow<float>*,
                                                LaneRow<float>*);

void LaneStepper::step() {
  std::swap(shares, old_shares);
  old_totals = totals;
  const LaneSweep<double> job = sweep_of(totals, old_shares.data(), shares.data());
  totals = for_rows([&](Range rows) { return lane_kernels().step(job, rows); });
}

void LaneStepper::take(Solutions solutions, std::span<const std::size_t> lanes) const {
  std::array<double*, kVectorLanes> ranks{};
  for (const std::size_t lane : lanes)
    ranks[lane] = solutions[lane]->ranks.emplace<Column<double>>(Range{0, links.count}).at(0);
  for_rows([&](Range rows) {
    for_each_part(rows, 128, [&](Range cached) {
      for (const std::size_t lane : lanes) {
        const double factor = 1 / totals.sum[lane];
        for (std::uint64_t row = cached.begin; row < cached.end; ++row) {
          ranks[lane][links.row_of(row)] =
              shares[row][lane] * std::max(links.divisors[row], 1U) * factor;
        }
      }
    });
    return LaneTotals{};
  });
}

}  // namespace pagerank::detail
