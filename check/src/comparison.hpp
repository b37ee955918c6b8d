// A listing is compared with a vector of ranks: the right ones, or those that some causes would
// give.
#pragma once

#include "check/src/listing.hpp"

namespace pagerank::detail {

/// A Probe is what a listing demands of one node's rank.
struct Probe {
  Node node = 0;
  double value = 0;
  double rounding = 0;
  /// A ceiling is for a node that is not listed, whose rank may be anything up to the lowest score.
  bool is_ceiling = false;

  /// Returns the error as a part of what is allowed. The rank fits if that is at most 1.
  [[nodiscard]] double misfit(double rank, double tolerance, double least_scale = 0) const;
};

struct Comparison {
  std::uint64_t listed = 0;  // The listing has so many different nodes.
  bool scores_fit = true;
  std::uint64_t misfits = 0;  // So many scores do not fit.
  std::uint64_t not_finite = 0;
  /// The worst score has the largest relative error. If some do not fit, it is one of those.
  Probe worst{};
  double worst_error = -1;
  /// If nodes are not listed although they should be, the best of them is kept here.
  std::optional<Probe> missing{};

  [[nodiscard]] bool fits() const { return scores_fit && !missing; }
};

/// The listing must have a score. Errors are relative to the rank, or to `least_scale` if that is
/// larger, because no iteration finds a rank of nearly 0 to a relative precision.
Comparison compare(const Listing& listing, const Column<double>& ranks, double tolerance,
                   double least_scale = 0);

/// A program that keeps an entry for every unused id may print those too. That does no harm while
/// none of them claims more than the `mean_rank`.
bool unknown_ids_are_harmless(const Listing& listing, double mean_rank, double tolerance);

/// Returns the listing's highest scores, each node once. Where their digits tie, `ranks` decide, or
/// without those the listing's order.
std::vector<Probe> best_scores(const Listing& listing, std::size_t count,
                               const Column<double>* ranks);

/// Returns the one factor by which all scores differ from `ranks`, if there is one.
std::optional<double> common_factor(const Listing& listing, const Column<double>& ranks,
                                    double tolerance);

/// Tells how many decimal digits of the listing differ from `ranks`, over all its different scores.
/// An explanation has to get these right, and with only a few it might do so by chance.
double digits_to_explain(const Listing& listing, const Column<double>& ranks, double tolerance);

}  // namespace pagerank::detail
