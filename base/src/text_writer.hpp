#pragma once

#include <fmt/core.h>

#include <string>

#include "base/src/file.hpp"
#include "base/src/range.hpp"

namespace pagerank::detail {

/// Formats text into large writes. Nothing is sure to be written before flush().
class TextWriter {
 public:
  explicit TextWriter(const File& file) : file_(file) {}

  template <class... Args>
  void print(fmt::format_string<Args...> format, Args&&... args) {
    text_ += fmt::format(format, std::forward<Args>(args)...);
    if (text_.size() >= 256 * kKiB) flush();
  }

  void flush() {
    file_.append(std::as_bytes(std::span(text_.data(), text_.size())));
    text_.clear();
  }

 private:
  const File& file_;
  std::string text_;
};

}  // namespace pagerank::detail
