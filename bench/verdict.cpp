#include "bench/verdict.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace pagerank::cli {
namespace {

/// With fewer samples than this, no order of them is unlikely enough to pass the test.
constexpr std::size_t kLeastSamples = 4;
/// Medians further apart than this are not called equal, whatever the test says.
constexpr double kMostEqualRatio = 1.25;

double ratio_of(const Samples& one, const Samples& other) {
  return std::max(one.median(), other.median()) / std::min(one.median(), other.median());
}

std::string time_of(const Contender& contender) {
  const double seconds = contender.samples.median();
  return seconds < 1e-6 ? fmt::format("{:.2f} ns", seconds * 1e9) : human_seconds(seconds);
}

/// Applies Student's t test to the logarithms of each round's ratio, at the 1% level. A round that
/// is slow for both contenders then does not hide a steady ratio between them.
bool differ_round_by_round(const Samples& one, const Samples& other) {
  // The table has the critical values for 4 to 10 rounds. The last also serves for more rounds.
  constexpr std::array kCritical{5.841, 4.604, 4.032, 3.707, 3.499, 3.355, 3.250};
  const std::size_t rounds = one.seconds.size();
  if (other.seconds.size() != rounds) return false;
  double sum = 0;
  double squares = 0;
  for (std::size_t round = 0; round < rounds; ++round) {
    const double logarithm = std::log(one.seconds[round] / other.seconds[round]);
    sum += logarithm;
    squares += logarithm * logarithm;
  }
  const auto count = static_cast<double>(rounds);
  const double variance = std::max(squares - sum * sum / count, 0.0) / (count - 1);
  const double critical = kCritical[std::min(rounds - kLeastSamples, kCritical.size() - 1)];
  return (sum > 0) == (one.median() > other.median()) &&
         std::abs(sum) > critical * std::sqrt(variance * count);
}

}  // namespace

bool differ(const Samples& one, const Samples& other) {
  const auto m = static_cast<double>(one.seconds.size());
  const auto n = static_cast<double>(other.seconds.size());
  if (std::min(m, n) < kLeastSamples || !(ratio_of(one, other) > 1.05)) return false;
  double wins = 0;
  for (const double mine : one.seconds) {
    for (const double theirs : other.seconds) wins += mine < theirs ? 1 : mine == theirs ? 0.5 : 0;
  }
  return std::abs(wins - m * n / 2) - 0.5 > 1.96 * std::sqrt(m * n * (m + n + 1) / 12) ||
         differ_round_by_round(one, other);
}

Order order_of(const Samples& one, const Samples& other) {
  if (differ(one, other)) return one.median() < other.median() ? Order::faster : Order::slower;
  if (std::min(one.seconds.size(), other.seconds.size()) < kLeastSamples) return Order::too_few;
  return ratio_of(one, other) > kMostEqualRatio ? Order::too_scattered : Order::level;
}

std::string ratio_in_words(double ratio) {
  return fmt::format("{:.{}f}", ratio, ratio < 10 ? 1 : 0);
}

std::string contrast(const Contender& one, const Contender& other) {
  if (!differ(one.samples, other.samples))
    return fmt::format("{} takes {}, and {} {}", one.name, time_of(one), other.name,
                       time_of(other));
  const bool one_wins = one.samples.median() < other.samples.median();
  return fmt::format("{} takes {} times as long as {}", (one_wins ? other : one).name,
                     ratio_in_words(ratio_of(one.samples, other.samples)),
                     (one_wins ? one : other).name);
}

}  // namespace pagerank::cli
