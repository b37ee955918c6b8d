#pragma once

#include <fmt/format.h>

#include <functional>
#include <memory>
#include <string>

#include "base/src/file.hpp"

namespace pagerank::detail {

/// An OutputFile appears at its path whole, on commit, or not at all. Standard output ("-"),
/// devices and pipes are written directly.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  [[nodiscard]] const std::shared_ptr<File>& file() const { return file_; }
  /// Tells whether the file is written under a temporary name, and renamed at the end.
  [[nodiscard]] bool replaces() const { return !target_.empty(); }
  void commit();

 private:
  std::shared_ptr<File> file_;
  std::string target_;     // The target is empty for a file that is written directly.
  std::string temporary_;  // The temporary path is empty while the file has no name.
};

/// A TextWriter formats text into large writes. Nothing is sure to be written before flush().
class TextWriter {
 public:
  explicit TextWriter(const File& file) : file_(file) {}

  template <class... Args>
  void print(fmt::format_string<Args...> format, Args&&... args) {
    text_ += fmt::format(format, std::forward<Args>(args)...);
    if (text_.size() >= 256 * kKiB) flush();
  }

  /// Prints, in order, what `append(item, text)` adds for each item below `count`.
  void print_in_parallel(std::size_t count, int threads,
                         const std::function<void(std::size_t, std::string&)>& append);

  void flush() {
    file_.append(std::as_bytes(std::span(text_.data(), text_.size())));
    text_.clear();
  }

 private:
  const File& file_;
  std::string text_;
};

/// Throws for a name that promises a well-known format which is never written.
void refuse_misleading_extension(const std::string& path);
/// Tells whether the name is that of another format which we do not write. Such names get text with
/// a warning, because earlier releases accepted them.
bool promises_other_format(const std::string& path);

}  // namespace pagerank::detail
