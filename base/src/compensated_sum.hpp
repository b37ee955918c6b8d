// The error of a compensated sum does not grow with the number of its terms, and the sum has the
// same bits on every processor. `long double` would not do: on some it is no wider than `double`.
#pragma once

#include <cmath>

namespace pagerank::detail {

/// Knuth's TwoSum finds the rounding error of each addition, and those are added up apart.
class CompensatedSum {
 public:
  CompensatedSum& operator+=(double term) {
    const double sum = sum_ + term;
    const double taken = sum - sum_;
    lost_ += (sum_ - (sum - taken)) + (term - taken);
    sum_ = sum;
    return *this;
  }
  CompensatedSum& operator+=(const CompensatedSum& other) {
    lost_ += other.lost_;
    return *this += other.sum_;
  }
  [[nodiscard]] double value() const { return std::isfinite(sum_) ? sum_ + lost_ : sum_; }

 private:
  double sum_ = 0;
  double lost_ = 0;
};

}  // namespace pagerank::detail
