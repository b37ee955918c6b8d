// A BitReader reads whole numbers in codes of varying length, from a stream of bits that come
// highest first.
#pragma once

#include <algorithm>
#include <bit>
#include <cstring>
#include <vector>

#include "base/src/fail.hpp"
#include "formats/src/packing/stream.hpp"

namespace pagerank::detail {

/// All calls throw LineError at the end of the stream, and for a number of over 48 bits.
class BitReader {
 public:
  explicit BitReader(Stream& bytes) : bytes_(bytes) {}

  /// Reads a number that is written as so many zeros, and then a one.
  std::uint64_t unary() {
    for (std::uint64_t zeros = 0;; zeros += kMostBits) {
      const std::uint64_t more = std::countl_zero(peek() | 1);
      position_ += more < kMostBits ? more + 1 : kMostBits;
      if (more < kMostBits) return zeros + more;
    }
  }

  /// Reads x from Elias's gamma code of x + 1. The code tells in unary how many bits follow the
  /// highest, and then gives those.
  std::uint64_t gamma() {
    const std::uint64_t word = peek();
    const std::uint64_t whole = 2 * std::countl_zero(word | 1) + 1;
    if (whole <= kMostBits) {
      position_ += whole;
      return (word >> (64 - whole)) - 1;
    }
    const std::uint64_t length = unary();
    const std::uint64_t low = peek_bits(length);
    position_ += length;
    return (std::uint64_t{1} << length) + low - 1;
  }

  /// Reads x from the zeta code of x + 1. The code gives in unary the h for which x + 1 is from
  /// 2^(hk) to 2^(hk + k) - 1, and then its place among those numbers in a minimal binary code,
  /// which spares the first ones a bit.
  std::uint64_t zeta(std::uint64_t k) {
    const std::uint64_t shift = unary() * k;
    const std::uint64_t bits = peek_bits(shift + k);
    const std::uint64_t first = std::uint64_t{1} << shift;
    const std::uint64_t is_short = bits / 2 < first ? 1 : 0;
    position_ += shift + k - is_short;
    return (bits >> is_short) + first * is_short - 1;
  }

  [[nodiscard]] std::uint64_t bytes_taken() const { return dropped_ + position_ / 8; }
  /// Throws if the last code ran past the end of the stream, where the reader sees only zeros.
  void check_end() const {
    if (position_ > 8 * held_) fail<LineError>("it is cut off");
  }

 private:
  static constexpr std::uint64_t kMostBits = 48;
  static constexpr std::size_t kWordBytes = 8;

  /// Returns at least the next 57 bits, at the top of a word.
  std::uint64_t peek() {
    if (position_ / 8 + kWordBytes > held_) refill();
    std::uint64_t word = 0;
    std::memcpy(&word, &buffer_[position_ / 8], sizeof word);
    if constexpr (std::endian::native == std::endian::little) word = __builtin_bswap64(word);
    return word << position_ % 8;
  }

  std::uint64_t peek_bits(std::uint64_t count) {
    if (count > kMostBits) fail<LineError>("a number is too large");
    return peek() >> 1 >> (63 - count);
  }

  [[gnu::noinline]] void refill() {
    check_end();
    const std::size_t taken = position_ / 8;
    std::memmove(buffer_.data(), &buffer_[taken], held_ -= taken);
    dropped_ += taken;
    position_ %= 8;
    for (std::size_t count = 1; held_ < kWordBytes && count != 0; held_ += count)
      count = bytes_.read(std::span(buffer_).subspan(held_, buffer_.size() - held_ - kWordBytes));
    std::fill_n(&buffer_[held_], kWordBytes, 0);
  }

  Stream& bytes_;
  std::vector<char> buffer_ = std::vector<char>(64 * kKiB);
  std::size_t held_ = 0;
  std::uint64_t dropped_ = 0;   // So many bytes came before the buffer.
  std::uint64_t position_ = 0;  // The position counts bits from the start of the buffer.
};

}  // namespace pagerank::detail
