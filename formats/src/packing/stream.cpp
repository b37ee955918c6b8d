#include "formats/src/packing/stream.hpp"

#include <algorithm>
#include <utility>

#include "base/src/parallel.hpp"

namespace pagerank::detail {
namespace {

class FileStream : public Stream {
 public:
  explicit FileStream(std::shared_ptr<Origin> origin) : origin_(std::move(origin)) {}

 private:
  std::size_t produce(std::span<char> into) override {
    Origin& from = *origin_;
    std::size_t count = 0;
    if (from.bytes.empty()) {  // This is a pipe, or a file that does not tell its size.
      count = from.file->read_some(std::as_writable_bytes(into));
    } else {
      count = std::min<std::uint64_t>(into.size(), from.bytes.size() - from.bytes_read);
      const auto bytes = std::as_writable_bytes(into.first(count));
      const std::size_t slices = std::clamp<std::size_t>(count / (32 * kKiB), 1, from.threads);
      parallel_for(slices, from.threads, [&](std::size_t slice, int) {
        const Range part{count * slice / slices, count * (slice + 1) / slices};
        from.file->read(from.bytes.begin + from.bytes_read + part.begin,
                        bytes.subspan(part.begin, part.size()));
      });
    }
    if (from.copy) from.copy->append(into.data(), count);
    from.bytes_read += count;
    return count;
  }

  [[nodiscard]] std::optional<FilePart> unproduced() const override {
    const Origin& from = *origin_;
    if (from.bytes.empty()) return std::nullopt;
    return FilePart{from.file, {from.bytes.begin + from.bytes_read, from.bytes.end}};
  }

  std::shared_ptr<Origin> origin_;
};

}  // namespace

std::size_t Stream::read(std::span<char> into) {
  if (taken_ == ahead_.size()) return produce(into);
  const std::size_t count = ahead_.copy(into.data(), into.size(), taken_);
  taken_ += count;
  return count;
}

std::string_view Stream::peek(std::size_t bytes) {
  if (ahead_.size() - taken_ < bytes) {
    ahead_.erase(0, std::exchange(taken_, 0));
    std::size_t held = ahead_.size();
    ahead_.resize(bytes + 16 * kKiB);
    for (std::size_t count = 1; held < bytes && count != 0; held += count)
      count = produce(std::span(ahead_).subspan(held));
    ahead_.resize(held);
  }
  return std::string_view(ahead_).substr(taken_);
}

std::optional<FilePart> Stream::unread() const {
  std::optional<FilePart> part = unproduced();
  if (part) part->bytes.begin -= ahead_.size() - taken_;
  return part;
}

std::unique_ptr<Stream> file_stream(std::shared_ptr<Origin> origin) {
  return std::make_unique<FileStream>(std::move(origin));
}

}  // namespace pagerank::detail
