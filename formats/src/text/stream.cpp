#include "formats/src/text/stream.hpp"

#include <algorithm>

namespace pagerank::detail {

std::size_t Stream::read(std::span<char> into) {
  if (taken_ == ahead_.size()) return produce(into);
  const std::size_t count = ahead_.copy(into.data(), into.size(), taken_);
  taken_ += count;
  return count;
}

std::string_view Stream::peek(std::size_t bytes) {
  constexpr std::size_t kStep = std::size_t{16} * 1024;
  while (ahead_.size() - taken_ < bytes) {
    ahead_.erase(0, taken_);
    taken_ = 0;
    const std::size_t held = ahead_.size();
    ahead_.resize(held + kStep);
    ahead_.resize(held + produce(std::span(ahead_).subspan(held)));
    if (ahead_.size() == held) break;
  }
  return std::string_view(ahead_).substr(taken_);
}

}  // namespace pagerank::detail
