// From a file's bytes to UTF-8 text: decompression, then decoding.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "base/src/file.hpp"

namespace pagerank::detail {

class Stream {
 public:
  virtual ~Stream() = default;

  /// 0 is the end.
  std::size_t read(std::span<char> into);
  /// At least `bytes` bytes, unless the end comes first. They stay to be read.
  std::string_view peek(std::size_t bytes);
  void skip(std::size_t bytes) { taken_ += bytes; }

 protected:
  virtual std::size_t produce(std::span<char> into) = 0;

 private:
  std::string ahead_;
  std::size_t taken_ = 0;
};

/// Unpacks gzip and zstd, and refuses by name the containers that are not text.
std::unique_ptr<Stream> decompressed(const std::shared_ptr<const File>& file);

/// Follows a byte-order mark, else `encoding`, else the look of UTF-16; else passes bytes through.
std::unique_ptr<Stream> decoded(std::unique_ptr<Stream> bytes, const std::string& encoding,
                                const std::string& name);

}  // namespace pagerank::detail
