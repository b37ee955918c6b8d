// A Stream gives bytes once, in order: a file's, or those that another stream unpacks to.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/src/file.hpp"

namespace pagerank::detail {

struct FilePart {
  std::shared_ptr<const File> file;
  Range bytes;
};

class Stream {
 public:
  virtual ~Stream() = default;

  /// Returns how many bytes it read, which is 0 at the end.
  std::size_t read(std::span<char> into);
  /// Shows at least `bytes` bytes, unless the end comes first. They stay to be read.
  std::string_view peek(std::size_t bytes);
  /// Consumes bytes that peek() has shown.
  void skip(std::size_t bytes) { taken_ += bytes; }
  /// Tells where the unread bytes lie, if they lie in a regular file just as they are.
  [[nodiscard]] std::optional<FilePart> unread() const;

 protected:
  virtual std::size_t produce(std::span<char> into) = 0;
  [[nodiscard]] virtual std::optional<FilePart> unproduced() const { return std::nullopt; }

 private:
  std::string ahead_;
  std::size_t taken_ = 0;
};

/// An Origin is the file that a stack of streams reads, and the state that they share.
struct Origin {
  std::shared_ptr<const File> file;
  Range bytes;                    // Of a regular file, this range is to be read.
  std::uint64_t most_window = 0;  // A decompressor may keep so many bytes in memory.
  std::uint64_t bytes_read = 0;
  bool compressed = false;
  /// While `copy` is set, it gets all that is read from a pipe.
  std::optional<std::string> copy{};
  int threads = 1;  // So many threads share a long read.
  /// `doubt` takes a warning about the content, such as one that its end gives rise to.
  std::string doubt{};
};

std::unique_ptr<Stream> file_stream(std::shared_ptr<Origin> origin);

}  // namespace pagerank::detail
