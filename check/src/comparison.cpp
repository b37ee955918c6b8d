#include "check/src/comparison.hpp"

#include <cmath>
#include <set>

namespace pagerank::detail {
namespace {

Probe probe_of(const Listing& listing, const Score& score) {
  return {score.node, score.value, listing.digits.rounding_of(score)};
}

}  // namespace

double Probe::misfit(double rank, double tolerance, double least_scale) const {
  const double error = is_ceiling ? std::max(rank - value, 0.0) : std::abs(rank - value);
  if (error == 0) return 0;
  return std::isnan(error) ? INFINITY
                           : error / (rounding + tolerance * std::max(rank, least_scale));
}

Comparison compare(const Listing& listing, const Column<double>& ranks, double tolerance,
                   double least_scale) {
  Comparison found;
  std::vector<bool> is_listed(ranks.range().size());
  Score lowest{.value = INFINITY};
  double lowest_rank = INFINITY;
  listing.for_each([&](const Score& score) {
    found.listed += is_listed[score.node] ? 0 : 1;
    is_listed[score.node] = true;
    const double rank = ranks.get(score.node);
    if (score.value < lowest.value) lowest = score;
    lowest_rank = std::min(lowest_rank, rank);
    const double error = std::isnan(score.value)
                             ? INFINITY
                             : std::abs(score.value - rank) / std::max(rank, least_scale);
    const bool fits =
        error <= tolerance || probe_of(listing, score).misfit(rank, tolerance, least_scale) <= 1;
    found.misfits += fits ? 0 : 1;
    found.not_finite += std::isfinite(score.value) ? 0 : 1;
    if (std::pair(!fits, error) <= std::pair(!found.scores_fit, found.worst_error)) return;
    found.scores_fit = fits;
    found.worst_error = error;
    found.worst = probe_of(listing, score);
  });

  RankedNode best_unlisted;
  ranks.scan(ranks.range(), [&](std::uint64_t first, std::span<const double> part) {
    for (std::size_t i = 0; i < part.size(); ++i) {
      if (part[i] > best_unlisted.rank && !is_listed[first + i])
        best_unlisted = {static_cast<Node>(first + i), part[i]};
    }
  });
  const Probe ceiling{best_unlisted.node, lowest.value, listing.digits.rounding_of(lowest), true};
  // Scores that are merely too small must not make every other node look better.
  const bool is_better = best_unlisted.rank > lowest_rank * (1 + tolerance);
  if (is_better && ceiling.misfit(best_unlisted.rank, tolerance, least_scale) > 1)
    found.missing = ceiling;
  return found;
}

bool unknown_ids_are_harmless(const Listing& listing, double mean_rank, double tolerance) {
  const Score& highest = listing.highest_unknown;
  return highest.value <= mean_rank * (1 + tolerance) + listing.digits.rounding_of(highest);
}

std::vector<Probe> best_scores(const Listing& listing, std::size_t count,
                               const Column<double>* ranks) {
  const auto is_better = [&](const Score& one, const Score& other) {
    if (one.value != other.value || ranks == nullptr) return one.value > other.value;
    return ranks->get(one.node) > ranks->get(other.node);
  };
  std::vector<Score> best;
  listing.for_each([&](const Score& score) {
    if (std::isnan(score.value) || (best.size() == count && !is_better(score, best.back()))) return;
    if (std::ranges::find(best, score.node, &Score::node) != best.end()) return;
    best.insert(std::ranges::upper_bound(best, score, is_better), score);
    if (best.size() > count) best.pop_back();
  });
  std::vector<Probe> probes;
  probes.reserve(best.size());
  for (const Score& score : best) probes.push_back(probe_of(listing, score));
  return probes;
}

std::optional<double> common_factor(const Listing& listing, const Column<double>& ranks,
                                    double tolerance) {
  double least = 0;
  double most = INFINITY;
  std::set<double> values;
  listing.for_each([&](const Score& score) {
    const double rank = ranks.get(score.node);
    if (!std::isfinite(score.value)) most = 0;
    if (least >= most || (rank == 0 && score.value == 0)) return;
    const double rounding = listing.digits.rounding_of(score);
    least = std::max(least, (score.value - rounding) / (rank * (1 + tolerance)));
    most = std::min(most, (score.value + rounding) / (rank * (1 - tolerance)));
    if (values.size() < 3) values.insert(score.value);
  });
  // Some factor fits any one score, and two by luck.
  if (least == 0 || least >= most || values.size() < 3) return std::nullopt;
  return (least + most) / 2;
}

double digits_to_explain(const Listing& listing, const Column<double>& ranks, double tolerance) {
  constexpr std::size_t kEnoughScores = 1000;
  std::set<double> counted_values;
  double digits = 0;
  listing.for_each([&](const Score& score) {
    if (counted_values.size() == kEnoughScores || !std::isfinite(score.value)) return;
    const double width = 2 * (listing.digits.rounding_of(score) + tolerance * score.value);
    const double error = std::abs(score.value - ranks.get(score.node));
    if (width > 0 && error > width && counted_values.insert(score.value).second)
      digits += std::log10(error / width);
  });
  return digits;
}

}  // namespace pagerank::detail
