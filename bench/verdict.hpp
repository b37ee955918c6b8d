// These functions decide whether two sets of samples show a difference, and put it into words.
#pragma once

#include <string>

#include "cli/shared/run.hpp"

namespace pagerank::cli {

/// Returns true if the medians are over 5% apart and Mann and Whitney's test tells the samples
/// apart at the 5% level. That test counts which samples beat which, so one slow outlier cannot
/// sway it far. Where it fails, it is enough that their ratio is steady from round to round.
bool differ(const Samples& one, const Samples& other);

enum class Order : std::uint8_t { faster, slower, level, too_few, too_scattered };

/// Says whether `one` is faster or slower than `other`.
Order order_of(const Samples& one, const Samples& other);

/// Returns a text such as "1.5" or "21".
std::string ratio_in_words(double ratio);

struct Contender {
  std::string name;
  Samples samples;
};

/// Returns a text such as "B takes 1.5 times as long as A", or just both times if they do not
/// differ().
std::string contrast(const Contender& one, const Contender& other);

}  // namespace pagerank::cli
