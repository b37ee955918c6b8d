#pragma once

#include <fmt/format.h>

#include <utility>

#include "base/src/wording.hpp"

namespace pagerank::detail {

/// A LineError says what is wrong with a line. Whoever knows the file and the line number adds
/// them.
class LineError : public InputError {
 public:
  using InputError::InputError;
};

template <class ErrorType, class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
  throw ErrorType(fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace pagerank::detail
