// Whether two sets of samples show a difference, and how to say so.
#pragma once

#include <string>

#include "cli/shared/run.hpp"

namespace pagerank::cli {

/// True if the medians are over 5% apart and Mann and Whitney's test tells the samples apart at the
/// 5% level. That test counts which samples beat which, so one slow outlier cannot sway it far.
bool differ(const Samples& one, const Samples& other);

struct Contender {
  std::string name;
  Samples samples;
};

/// "B (30 ms) takes 1.5 times as long as A (20 ms)", or that they are equal, or that the samples
/// cannot tell.
std::string contrast(const Contender& one, const Contender& other);

}  // namespace pagerank::cli
