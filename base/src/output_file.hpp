#pragma once

#include <memory>
#include <string>

#include "base/src/file.hpp"

namespace pagerank::detail {

/// A file that appears at its path whole, on commit, or not at all.
/// Standard output ("-"), devices and pipes are written directly.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  [[nodiscard]] const std::shared_ptr<File>& file() const { return file_; }
  /// False when it is written directly.
  [[nodiscard]] bool replaces() const { return !target_.empty(); }
  void commit();

 private:
  std::shared_ptr<File> file_;
  std::string target_;     // Empty when written directly.
  std::string temporary_;  // Empty while the file has no name.
};

}  // namespace pagerank::detail
