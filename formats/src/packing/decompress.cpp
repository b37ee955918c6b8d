#include "formats/src/packing/decompress.hpp"

#include <bzlib.h>
#include <isa-l/igzip_lib.h>
#include <lzma.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <array>
#include <bit>

#include "base/src/fail.hpp"
#include "base/src/text.hpp"

namespace pagerank::detail {
namespace {

constexpr std::string_view kGzipMagic = "\x1F\x8B";
constexpr std::string_view kZstdMagic = "\x28\xB5\x2F\xFD";
constexpr std::string_view kXzMagic = "\xFD\x37zXZ";
constexpr std::string_view kBzip2Magic = "BZh";

/// An Unpacker drives a decompressor over any number of members, and tells a clean end from a cut.
class Unpacker : public Stream {
 public:
  Unpacker(std::unique_ptr<Stream> packed, std::shared_ptr<Origin> origin, const char* format,
           std::string_view magic)
      : packed_(std::move(packed)), origin_(std::move(origin)), format_(format), magic_(magic) {
    origin_->compressed = true;
  }

 protected:
  struct Step {
    std::size_t consumed;
    std::size_t produced;
    bool member_ended;
  };
  /// Tells whether these bytes, of which there may be very few, can start another member.
  [[nodiscard]] virtual bool may_start(std::string_view packed) const {
    return has_magic(packed, magic_);
  }
  virtual void start_member(std::string_view packed) = 0;
  /// Unpacks some of `packed` to `into`. Neither of the two is over 1 GiB.
  virtual Step step(std::string_view packed, std::span<char> into) = 0;

  [[nodiscard]] std::uint64_t most_window() const { return origin_->most_window; }
  [[noreturn]] void refuse(std::string_view cause) const {
    fail<InputError>("{}: the {} data is damaged ({})", origin_->file->name(), format_, cause);
  }
  [[noreturn]] void refuse_window() const {
    fail<OptionError>("{}: unpacking this {} data takes over {} MiB of memory; raise " OPTION(
                          "--memory") ", or unpack it first",
                      origin_->file->name(), format_, most_window() / kMiB);
  }

  static bool has_magic(std::string_view packed, std::string_view magic) {
    return magic.starts_with(packed.substr(0, magic.size()));
  }

  bool has_one_member = false;
  bool lacks_last_block = false;

 private:
  void check_expansion() const {
    constexpr std::uint64_t kAlwaysAllowed = 256 * kMiB;
    constexpr std::uint64_t kMostExpansion = 500;
    if (produced_ <= kAlwaysAllowed || produced_ / kMostExpansion <= origin_->bytes_read) return;
    fail<InputError>(
        "{}: it unpacks to over {} times its size, which is past the limit; if you trust it, "
        "unpack it first",
        origin_->file->name(), kMostExpansion);
  }

  void tell_of_the_end(std::string_view rest) const {
    if (rest.find_first_not_of(std::string_view(" \t\r\n\x1A\0", 6)) != std::string_view::npos) {
      origin_->doubt = fmt::format("other bytes follow the {} data, and are left out: {}", format_,
                                   excerpt(rest.substr(0, 20)));
    } else if (lacks_last_block) {
      origin_->doubt = "it lacks the empty block that ends a bgzip file, so it may be cut off";
    }
  }

  std::size_t produce(std::span<char> into) override {
    constexpr std::size_t kMostAtOnce = 1024 * kMiB;
    // ISA-L loses its place in a gzip header that comes in two parts.
    constexpr std::size_t kLongestHeader = 80 * kKiB;
    for (;;) {
      if (between_members_) {
        if (has_one_member && started_) return 0;
        // Tapes and some archivers pad with zeros.
        while (started_ && packed_->peek(1).starts_with('\0')) packed_->skip(1);
        const std::string_view rest = packed_->peek(kLongestHeader);
        if (rest.empty() || (started_ && !may_start(rest))) return tell_of_the_end(rest), 0;
        start_member(rest);
        started_ = true;
      }
      const std::string_view packed = packed_->peek(1).substr(0, kMostAtOnce);
      const Step done = step(packed, into.first(std::min(into.size(), kMostAtOnce)));
      packed_->skip(done.consumed);
      between_members_ = done.member_ended;
      produced_ += done.produced;
      check_expansion();
      if (done.produced != 0) return done.produced;
      if (done.consumed == 0 && !between_members_) {
        fail<InputError>("{}: the {} data is cut off", origin_->file->name(), format_);
      }
    }
  }

  std::unique_ptr<Stream> packed_;
  std::shared_ptr<Origin> origin_;
  const char* format_;
  std::string_view magic_;
  bool between_members_ = true;
  bool started_ = false;
  std::uint64_t produced_ = 0;
};

class Deflate : public Unpacker {
 public:
  Deflate(std::unique_ptr<Stream> packed, const std::shared_ptr<Origin>& origin, bool gzip = true)
      : Unpacker(std::move(packed), origin, gzip ? "gzip" : "zip", kGzipMagic) {
    has_one_member = !gzip;
  }

 private:
  void start_member(std::string_view packed) override {
    // A block of bgzip has an extra field "BC" with its size, which for an empty one is 28.
    const bool is_block = !has_one_member && packed.size() > 17 && (packed[3] & 4) != 0 &&
                          packed.substr(12, 2) == "BC";
    lacks_last_block = is_block && (packed[16] != 27 || packed[17] != 0);
    isal_inflate_init(&state_);
    state_.crc_flag = has_one_member ? ISAL_DEFLATE : ISAL_GZIP;
  }

  Step step(std::string_view packed, std::span<char> into) override {
    state_.next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(packed.data()));
    state_.avail_in = static_cast<std::uint32_t>(packed.size());
    state_.next_out = reinterpret_cast<std::uint8_t*>(into.data());
    state_.avail_out = static_cast<std::uint32_t>(into.size());
    const int status = isal_inflate(&state_);
    if (status == ISAL_INCORRECT_CHECKSUM) refuse("its checksum is wrong");
    if (status < 0)
      refuse(status == ISAL_INVALID_WRAPPER ? "a header is wrong" : "a code is wrong");
    return {packed.size() - state_.avail_in, into.size() - state_.avail_out,
            state_.block_state == ISAL_BLOCK_FINISH};
  }

  inflate_state state_{};
};

class Zstd : public Unpacker {
 public:
  Zstd(std::unique_ptr<Stream> packed, const std::shared_ptr<Origin>& origin)
      : Unpacker(std::move(packed), origin, "zstd", kZstdMagic) {
    if (!state_) throw std::bad_alloc();
    const int most_bits = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound;
    ZSTD_DCtx_setParameter(state_.get(), ZSTD_d_windowLogMax,
                           std::min(most_bits, 63 - std::countl_zero(most_window())));
  }

 private:
  [[nodiscard]] bool may_start(std::string_view packed) const override {
    const bool is_skipped =
        (packed[0] & 0xF0) == 0x50 && has_magic(packed.substr(1), "\x2A\x4D\x18");
    return is_skipped || Unpacker::may_start(packed);
  }

  void start_member(std::string_view) override {}

  Step step(std::string_view packed, std::span<char> into) override {
    ZSTD_inBuffer in{packed.data(), packed.size(), 0};
    ZSTD_outBuffer out{into.data(), into.size(), 0};
    const std::size_t status = ZSTD_decompressStream(state_.get(), &out, &in);
    if (ZSTD_getErrorCode(status) == ZSTD_error_frameParameter_windowTooLarge) refuse_window();
    if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    if (ZSTD_isError(status) != 0) refuse(ZSTD_getErrorName(status));
    return {in.pos, out.pos, status == 0};
  }

  std::unique_ptr<ZSTD_DStream, decltype(&ZSTD_freeDStream)> state_{ZSTD_createDStream(),
                                                                    ZSTD_freeDStream};
};

class Xz : public Unpacker {
 public:
  Xz(std::unique_ptr<Stream> packed, const std::shared_ptr<Origin>& origin)
      : Unpacker(std::move(packed), origin, "xz", kXzMagic) {}

 private:
  void start_member(std::string_view) override {
    if (lzma_stream_decoder(&state_, most_window() + kMiB, 0) != LZMA_OK) throw std::bad_alloc();
  }

  Step step(std::string_view packed, std::span<char> into) override {
    state_.next_in = reinterpret_cast<const std::uint8_t*>(packed.data());
    state_.avail_in = packed.size();
    state_.next_out = reinterpret_cast<std::uint8_t*>(into.data());
    state_.avail_out = into.size();
    const lzma_ret status = lzma_code(&state_, LZMA_RUN);
    if (status == LZMA_MEMLIMIT_ERROR) refuse_window();
    if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (status != LZMA_OK && status != LZMA_STREAM_END && status != LZMA_BUF_ERROR)
      refuse("a code or a checksum is wrong");
    return {packed.size() - state_.avail_in, into.size() - state_.avail_out,
            status == LZMA_STREAM_END};
  }

  lzma_stream state_{};
  std::unique_ptr<lzma_stream, decltype(&lzma_end)> end_{&state_, lzma_end};
};

class Bzip2 : public Unpacker {
 public:
  Bzip2(std::unique_ptr<Stream> packed, const std::shared_ptr<Origin>& origin)
      : Unpacker(std::move(packed), origin, "bzip2", kBzip2Magic) {}

 private:
  void start_member(std::string_view) override {
    end_.reset();
    if (BZ2_bzDecompressInit(&state_, 0, 0) != BZ_OK) throw std::bad_alloc();
    end_.reset(&state_);
  }

  Step step(std::string_view packed, std::span<char> into) override {
    state_.next_in = const_cast<char*>(packed.data());
    state_.avail_in = static_cast<unsigned>(packed.size());
    state_.next_out = into.data();
    state_.avail_out = static_cast<unsigned>(into.size());
    const int status = BZ2_bzDecompress(&state_);
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    if (status < 0) refuse("a code or a checksum is wrong");
    return {packed.size() - state_.avail_in, into.size() - state_.avail_out,
            status == BZ_STREAM_END};
  }

  bz_stream state_{};
  std::unique_ptr<bz_stream, decltype(&BZ2_bzDecompressEnd)> end_{nullptr, BZ2_bzDecompressEnd};
};

}  // namespace

std::unique_ptr<Stream> decompressed(std::unique_ptr<Stream> bytes,
                                     const std::shared_ptr<Origin>& origin) {
  constexpr int kMostLayers = 3;  // Browsers sometimes compress a download again.
  for (int layers = 0; layers <= kMostLayers; ++layers) {
    const std::string_view magic = bytes->peek(10).substr(0, 10);
    if (magic.starts_with(kGzipMagic)) {
      bytes = std::make_unique<Deflate>(std::move(bytes), origin);
    } else if (magic.starts_with(kZstdMagic) || magic.starts_with("\x50\x2A\x4D\x18")) {
      bytes = std::make_unique<Zstd>(std::move(bytes), origin);
    } else if (magic.starts_with(kXzMagic)) {
      bytes = std::make_unique<Xz>(std::move(bytes), origin);
    } else if (magic.starts_with(kBzip2Magic) &&
               (magic.ends_with("1AY&SY") || magic.ends_with("\x17rE8P\x90"))) {
      bytes = std::make_unique<Bzip2>(std::move(bytes), origin);
    } else {
      return bytes;
    }
  }
  fail<InputError>("{}: it is compressed over {} times, which is past the limit",
                   origin->file->name(), kMostLayers);
}

std::unique_ptr<Stream> inflated(std::unique_ptr<Stream> bytes,
                                 const std::shared_ptr<Origin>& origin) {
  return std::make_unique<Deflate>(std::move(bytes), origin, false);
}

std::string unpacked_name(std::string path) {
  constexpr std::array kPacked{".gz", ".bgz", ".zst", ".xz", ".bz2"};
  for (std::string end; std::ranges::count(kPacked, end = extension_of(path)) != 0;)
    path.resize(path.size() - end.size());
  return path;
}

}  // namespace pagerank::detail
