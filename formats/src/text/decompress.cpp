#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include <array>

#include "base/src/fail.hpp"
#include "formats/src/text/stream.hpp"

namespace pagerank::detail {
namespace {

using namespace std::string_view_literals;

class FileStream : public Stream {
 public:
  explicit FileStream(std::shared_ptr<const File> file) : file_(std::move(file)) {}

 private:
  std::size_t produce(std::span<char> into) override {
    return file_->read_some(std::as_writable_bytes(into));
  }

  std::shared_ptr<const File> file_;
};

/// Drives a decompressor over any number of members, and tells a clean end from a cut.
class Unpacker : public Stream {
 public:
  Unpacker(std::unique_ptr<Stream> packed, std::string name, const char* format)
      : packed_(std::move(packed)), name_(std::move(name)), format_(format) {}

 protected:
  struct Step {
    std::size_t consumed;
    std::size_t produced;
    bool member_ended;
  };
  virtual Step step(std::string_view packed, std::span<char> into) = 0;

  [[noreturn]] void refuse(const char* cause) const {
    fail<InputError>("{}: the {} data is damaged ({})", name_, format_, cause);
  }

 private:
  std::size_t produce(std::span<char> into) override {
    for (;;) {
      // Tapes and some archivers pad with zeros.
      while (between_members_ && packed_->peek(1).starts_with('\0')) packed_->skip(1);
      const std::string_view packed = packed_->peek(1);
      if (packed.empty() && between_members_) return 0;
      const Step done = step(packed, into);
      packed_->skip(done.consumed);
      between_members_ = done.member_ended;
      if (done.produced != 0) return done.produced;
      if (packed.empty() && !between_members_) {
        fail<InputError>("{}: the {} data is cut off", name_, format_);
      }
    }
  }

  std::unique_ptr<Stream> packed_;
  std::string name_;
  const char* format_;
  bool between_members_ = false;
};

class Gzip : public Unpacker {
 public:
  Gzip(std::unique_ptr<Stream> packed, const std::string& name)
      : Unpacker(std::move(packed), name, "gzip") {
    constexpr int kGzipWrapper = 16;
    if (inflateInit2(&state_, MAX_WBITS + kGzipWrapper) != Z_OK) throw std::bad_alloc();
  }
  Gzip(const Gzip&) = delete;
  Gzip& operator=(const Gzip&) = delete;
  ~Gzip() override { inflateEnd(&state_); }

 private:
  Step step(std::string_view packed, std::span<char> into) override {
    const auto room = static_cast<uInt>(std::min<std::size_t>(into.size(), 1U << 30));
    state_.next_in = reinterpret_cast<const Bytef*>(packed.data());
    state_.avail_in = static_cast<uInt>(packed.size());
    state_.next_out = reinterpret_cast<Bytef*>(into.data());
    state_.avail_out = room;
    const int status = inflate(&state_, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
      refuse(state_.msg != nullptr ? state_.msg : zError(status));
    }
    const Step done{packed.size() - state_.avail_in, room - state_.avail_out,
                    status == Z_STREAM_END};
    if (done.member_ended) inflateReset(&state_);
    return done;
  }

  z_stream state_{};
};

class Zstd : public Unpacker {
 public:
  Zstd(std::unique_ptr<Stream> packed, const std::string& name)
      : Unpacker(std::move(packed), name, "zstd") {
    if (!state_) throw std::bad_alloc();
  }

 private:
  Step step(std::string_view packed, std::span<char> into) override {
    ZSTD_inBuffer in{packed.data(), packed.size(), 0};
    ZSTD_outBuffer out{into.data(), into.size(), 0};
    const std::size_t status = ZSTD_decompressStream(state_.get(), &out, &in);
    if (ZSTD_isError(status) != 0) refuse(ZSTD_getErrorName(status));
    return {in.pos, out.pos, status == 0};
  }

  std::unique_ptr<ZSTD_DStream, decltype(&ZSTD_freeDStream)> state_{ZSTD_createDStream(),
                                                                    ZSTD_freeDStream};
};

struct Container {
  std::size_t offset;
  std::string_view magic;
  const char* advice;
};

constexpr std::array kContainers{
    Container{0, "PK\x03\x04", "a workbook or zip archive; save the sheet as CSV, or unzip it"},
    Container{0, "\xD0\xCF\x11\xE0", "an Excel workbook; save the sheet as CSV"},
    Container{4, "1AY&SY", "bzip2 data; pipe it through `bzcat` and give - as the file"},
    Container{0, "\xFD\x37zXZ", "xz data; pipe it through `xzcat` and give - as the file"},
    Container{257, "ustar\0"sv, "a tar archive; extract the graph from it first"},
    Container{257, "ustar  \0"sv, "a tar archive; extract the graph from it first"},
    Container{0, "\x89PRSTR", "a stripe file, which must be given by path and not compressed"},
    Container{0, "SQLite format 3", "a database, which must be given by path and not compressed"},
};

}  // namespace

std::unique_ptr<Stream> decompressed(const std::shared_ptr<const File>& file) {
  std::unique_ptr<Stream> stream = std::make_unique<FileStream>(file);
  const std::string_view magic = stream->peek(4);
  if (magic.starts_with("\x1F\x8B")) {
    stream = std::make_unique<Gzip>(std::move(stream), file->name());
  } else if (magic.starts_with("\x28\xB5\x2F\xFD") || magic.starts_with("\x50\x2A\x4D\x18")) {
    stream = std::make_unique<Zstd>(std::move(stream), file->name());
  }
  const std::string_view start = stream->peek(512);
  for (const Container& container : kContainers) {
    if (start.substr(std::min(container.offset, start.size())).starts_with(container.magic)) {
      fail<InputError>("{}: this is {}", file->name(), container.advice);
    }
  }
  return stream;
}

}  // namespace pagerank::detail
