// These functions read a caller's integers and weights where they lie.
#pragma once

#include <cfloat>
#include <cstring>
#include <limits>
#include <utility>

#include "base/src/range.hpp"
#include "base/src/wide_vectors.hpp"
#include "pagerank/build.hpp"

namespace pagerank::detail {

struct IntegerReader {
 private:
  template <class T, class Use>
  static auto visit_as(const Integers& numbers, Use use) {
    const auto with_stride = [&](auto stride) {
      return use([first = numbers.first_, stride](std::size_t i) {
        T number = 0;  // The caller's type may be another of the same size.
        std::memcpy(&number, first + static_cast<std::ptrdiff_t>(i * sizeof(T)) * stride,
                    sizeof(T));
        return static_cast<std::uint64_t>(number);
      });
    };
    if (numbers.stride_ == 1) return with_stride(std::integral_constant<std::ptrdiff_t, 1>());
    if (numbers.stride_ == 2) return with_stride(std::integral_constant<std::ptrdiff_t, 2>());
    return with_stride(numbers.stride_);
  }

 public:
  /// Calls `use(at)`, where `at(i)` is number i. A negative one comes out as 2^63 or more.
  /// The usual strides are constants there, so that loops over `at` become vector code.
  template <class Use>
  static auto visit(const Integers& numbers, Use use) {
    if (numbers.bytes_ == sizeof(std::uint64_t)) return visit_as<std::uint64_t>(numbers, use);
    return numbers.signed_ ? visit_as<std::int32_t>(numbers, use)
                           : visit_as<std::uint32_t>(numbers, use);
  }

  static std::uint64_t at(const Integers& numbers, std::size_t index) {
    return visit(numbers, [index](auto number_at) { return number_at(index); });
  }

  static bool is_negative(const Integers& numbers, std::uint64_t number) {
    return numbers.signed_ && number > INT64_MAX;
  }

  static Integers part(Integers numbers, Range range) {
    numbers.first_ += static_cast<std::ptrdiff_t>(range.begin * numbers.bytes_) * numbers.stride_;
    numbers.size_ = range.size();
    return numbers;
  }

  /// Copies the lower 32 bits of each number. Returns whether all numbers fit into those.
  static bool narrow(const Integers& numbers, std::uint32_t* lows) {
    const std::uint64_t bits = visit(numbers, [lows, size = numbers.size()](auto number_at) {
      return with_wide_vectors([=] {
        std::uint64_t any = 0;
        for (std::size_t i = 0; i < size; ++i) {
          const std::uint64_t number = number_at(i);
          any |= number;
          lows[i] = static_cast<std::uint32_t>(number);
        }
        return any;
      });
    });
    return bits <= UINT32_MAX;
  }
};

template <class T>
Integers integers_in(std::span<const T> numbers) {
  return {numbers.data(), numbers.size(), 1};
}

/// EdgeColumns view edges where they lie.
struct EdgeColumns {
  Integers sources;
  Integers targets;
  std::span<const double> weights;  // The span is empty if the edges have no weights.

  [[nodiscard]] std::size_t size() const { return sources.size(); }
  [[nodiscard]] EdgeColumns part(Range edges) const {
    return {IntegerReader::part(sources, edges), IntegerReader::part(targets, edges),
            weights.empty() ? weights : weights.subspan(edges.begin, edges.size())};
  }
};

inline bool is_weight(double value) { return value >= 0 && value <= DBL_MAX; }

/// Copies the weights, and returns whether all are finite and not negative.
inline bool copy_weights(std::span<const double> weights, double* copies) {
  return with_wide_vectors([=]() mutable {
    std::uint64_t faults = 0;
    for (const double weight : weights) {
      faults |=
          static_cast<std::uint64_t>(!(weight >= 0)) | static_cast<std::uint64_t>(weight > DBL_MAX);
      *copies++ = weight;
    }
    return faults == 0;
  });
}

/// Returns the least and the greatest of the ids.
template <class T>
std::pair<T, T> bounds_of(std::span<const T> ids) {
  return with_wide_vectors([ids] {
    T least = std::numeric_limits<T>::max();
    T most = 0;
    for (const T id : ids) {
      least = std::min(least, id);
      most = std::max(most, id);
    }
    return std::pair(least, most);
  });
}

}  // namespace pagerank::detail
