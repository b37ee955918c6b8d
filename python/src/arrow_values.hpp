// Reads one value of an Arrow array, in each of the types that are read.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>
#include <optional>
#include <string_view>

#include "pagerank/error.hpp"
#include "python/src/arrow_abi.hpp"

namespace pagerank::python {

template <class T>
T item(const ArrowArray& array, int buffer, std::int64_t row) {
  T value;
  std::memcpy(&value, static_cast<const T*>(array.buffers[buffer]) + array.offset + row,
              sizeof value);
  return value;
}

inline bool bit_at(const ArrowArray& array, int buffer, std::int64_t row) {
  const std::int64_t bit = array.offset + row;
  return (static_cast<const std::uint8_t*>(array.buffers[buffer])[bit / 8] >> bit % 8 & 1) != 0;
}

inline bool is_null(const ArrowArray& array, std::int64_t row) {
  return array.null_count != 0 && array.n_buffers != 0 && array.buffers[0] != nullptr &&
         !bit_at(array, 0, row);
}

inline double from_half(std::uint16_t bits) {
  const int exponent = bits >> 10 & 31;
  const int fraction = bits & 1023;
  double size = std::ldexp(exponent == 0 ? fraction : 1024 + fraction, std::max(exponent, 1) - 25);
  if (exponent == 31) size = fraction == 0 ? INFINITY : NAN;
  return bits >> 15 != 0 ? -size : size;
}

/// Arrow's decimals are integers in two's complement that count a power of ten.
struct Decimals {
  /// Reads a format such as "d:PRECISION,SCALE" or "d:PRECISION,SCALE,BITS".
  static std::optional<Decimals> of(std::string_view format) {
    if (!format.starts_with("d:")) return std::nullopt;
    std::array fields{0, 0, 128};
    const char* next = format.data() + 1;
    for (int& field : fields) {
      if (next != format.end()) next = std::from_chars(next + 1, format.end(), field).ptr;
    }
    return Decimals{fields[2] / 32, std::pow(10.0, fields[1])};
  }

  [[nodiscard]] double at(const ArrowArray& array, std::int64_t row) const {
    const auto* bytes =
        static_cast<const char*>(array.buffers[1]) + (array.offset + row) * words * 4;
    double value = 0;
    for (std::int64_t place = words; place-- > 0;) {
      std::uint32_t word = 0;
      std::memcpy(&word, bytes + 4 * place, sizeof word);
      value = place == words - 1 ? static_cast<std::int32_t>(word) : value * 0x1p32 + word;
    }
    return value / divisor;
  }

  /// The divisor must be 1. A double would round ids above 2^53.
  [[nodiscard]] std::int64_t whole_at(const ArrowArray& array, std::int64_t row) const {
    const double rounded = at(array, row);
    if (std::abs(rounded) < 0x1p53) return static_cast<std::int64_t>(rounded);
    if (std::abs(rounded) >= 0x1p63)
      throw InputError("a decimal is beyond 2^63; cast its column to strings or floats");
    std::int64_t low = 0;
    std::memcpy(&low, static_cast<const char*>(array.buffers[1]) + (array.offset + row) * words * 4,
                sizeof low);
    return low;
  }

  std::int64_t words;  // A value takes so many words of 32 bits.
  double divisor;
};

/// `type` is the first letter of a format of numbers.
template <class As>
As number_at(char type, const ArrowArray& array, std::int64_t row) {
  switch (type) {
    case 'b':
      return static_cast<As>(bit_at(array, 1, row));
    case 'e':
      return static_cast<As>(from_half(item<std::uint16_t>(array, 1, row)));
    case 'c':
      return static_cast<As>(int{item<std::int8_t>(array, 1, row)});
    case 'C':
      return static_cast<As>(item<std::uint8_t>(array, 1, row));
    case 's':
      return static_cast<As>(item<std::int16_t>(array, 1, row));
    case 'S':
      return static_cast<As>(item<std::uint16_t>(array, 1, row));
    case 'i':
      return static_cast<As>(item<std::int32_t>(array, 1, row));
    case 'I':
      return static_cast<As>(item<std::uint32_t>(array, 1, row));
    case 'l':
      return static_cast<As>(item<std::int64_t>(array, 1, row));
    case 'L':
      return static_cast<As>(item<std::uint64_t>(array, 1, row));
    case 'f':
      return static_cast<As>(item<float>(array, 1, row));
    default:
      return static_cast<As>(item<double>(array, 1, row));
  }
}

/// Spells sixteen bytes as a UUID.
inline std::string uuid_at(const ArrowArray& array, std::int64_t row) {
  std::string text;
  for (const std::uint8_t byte : item<std::array<std::uint8_t, 16>>(array, 1, row)) {
    if (text.size() % 5 == 3 && text.size() >= 8 && text.size() <= 23) text += '-';
    text += {"0123456789abcdef"[byte >> 4], "0123456789abcdef"[byte & 15]};
  }
  return text;
}

template <class Offset>
std::string_view text_between_offsets(const ArrowArray& array, std::int64_t row) {
  const auto start = item<Offset>(array, 1, row);
  return {static_cast<const char*>(array.buffers[2]) + start,
          static_cast<std::size_t>(item<Offset>(array, 1, row + 1) - start)};
}

/// `type` is the first letter of a format of strings.
inline std::string_view text_at(char type, const ArrowArray& array, std::int64_t row) {
  if (type == 'u') return text_between_offsets<std::int32_t>(array, row);
  if (type == 'U') return text_between_offsets<std::int64_t>(array, row);
  struct View {
    std::uint32_t size, prefix, buffer, start;
  };
  const auto view = item<View>(array, 1, row);
  if (view.size > 12)
    return {static_cast<const char*>(array.buffers[2 + view.buffer]) + view.start, view.size};
  const View* place = static_cast<const View*>(array.buffers[1]) + array.offset + row;
  return {reinterpret_cast<const char*>(place) + sizeof view.size, view.size};
}

}  // namespace pagerank::python
