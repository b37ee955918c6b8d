// A tar archive has a block of 512 bytes before each member. It has no directory, so listing a
// compressed one unpacks all of it.
#include "base/src/fail.hpp"
#include "base/src/text.hpp"
#include "formats/src/packing/archive.hpp"
#include "formats/src/packing/decompress.hpp"

namespace pagerank::detail {
namespace {

constexpr std::size_t kTarBlock = 512;

/// A number is written in octal, or in bytes after a first one with its top bit set.
std::uint64_t tar_number(std::string_view field) {
  const bool binary = (field[0] & 0x80) != 0;
  std::uint64_t value = 0;
  for (const unsigned char byte : field.substr(binary ? 1 : 0)) {
    if (binary || (byte >= '0' && byte <= '7'))
      value = binary ? value << 8 | byte : value * 8 + byte - '0';
  }
  return value;
}

std::string until_zero(std::string_view field) {
  return std::string(field.substr(0, field.find('\0')));
}

bool opens_tar(std::string_view start) {
  constexpr Range kChecksum{148, 156};
  if (start.size() < kTarBlock || start.substr(0, kTarBlock).find('\0') == std::string_view::npos)
    return false;
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < kTarBlock; ++i)
    sum += kChecksum.contains(i) ? ' ' : static_cast<unsigned char>(start[i]);
  return sum == tar_number(start.substr(kChecksum.begin, kChecksum.size()));
}

class TarReader {
 public:
  explicit TarReader(const std::shared_ptr<Origin>& origin)
      : origin_(origin), bytes_(decompressed(file_stream(origin), origin)) {}

  /// Returns the next `count` bytes, which stay valid until the next call.
  std::string_view take(std::size_t count) {
    const std::string_view taken = bytes_->peek(count).substr(0, count);
    if (taken.size() < count) refuse("cut off");
    bytes_->skip(count);
    position += count;
    return taken;
  }
  void skip(std::uint64_t count) {
    for_each_part({0, count}, 256 * kKiB, [&](Range part) { take(part.size()); });
  }
  /// A compressed archive's checksum comes last.
  void check_rest() {
    for (std::size_t count = 1; count != 0 && origin_->compressed; bytes_->skip(count))
      count = bytes_->peek(1).size();
  }
  [[nodiscard]] bool ended() { return bytes_->peek(1).empty(); }
  [[noreturn]] void refuse(const char* state) const {
    fail<InputError>("{}: the tar archive is {}; download it again", origin_->file->name(), state);
  }

  std::uint64_t position = 0;

 private:
  std::shared_ptr<Origin> origin_;
  std::unique_ptr<Stream> bytes_;
};

/// Finds the value of a key in lines like "30 path=NAME".
std::optional<std::string> pax_value(std::string_view lines, std::string_view key) {
  const std::size_t start = lines.find(key);
  if (start == std::string_view::npos) return std::nullopt;
  lines.remove_prefix(start + key.size());
  return std::string(lines.substr(0, lines.find('\n')));
}

std::vector<Member> list_tar(const Origin& archive) {
  TarReader tar(std::make_shared<Origin>(archive));
  std::vector<Member> members;
  // These three hold what an earlier block said of the next member.
  std::string long_name;
  std::string long_link;
  std::string long_size;
  while (!tar.ended()) {
    const std::string header(tar.take(kTarBlock));
    if (header.find_first_not_of('\0') == std::string::npos) break;
    if (!opens_tar(header)) tar.refuse("damaged");
    const char kind = header[156];
    std::uint64_t size = tar_number(header.substr(124, 12));
    if (kind == 'L' || kind == 'K' || kind == 'x') {
      if (size > kMiB) tar.refuse("damaged");
      const std::string_view text = tar.take(round_up(size, kTarBlock)).substr(0, size);
      if (kind != 'x') (kind == 'L' ? long_name : long_link) = until_zero(text);
      if (kind != 'x') continue;
      long_name = pax_value(text, " path=").value_or(long_name);
      long_link = pax_value(text, " linkpath=").value_or(long_link);
      long_size = pax_value(text, " size=").value_or("");
      continue;
    }
    size = parse_whole_number(std::exchange(long_size, {})).value_or(size);
    if (size > INT64_MAX) tar.refuse("damaged");
    std::string name = std::exchange(long_name, {});
    if (name.empty()) {
      const bool has_folder = until_zero(header.substr(257, 6)) == "ustar" && header[345] != '\0';
      name = (has_folder ? until_zero(header.substr(345, 155)) + '/' : "") +
             until_zero(header.substr(0, 100));
    }
    std::string link = std::exchange(long_link, {});
    if (link.empty()) link = until_zero(header.substr(157, 100));
    Member member{name, {tar.position, tar.position + size}};
    if (kind == '1' || kind == '2') member.link = kind == '1' ? link : path_from(name, link);
    if (kind == '0' || kind == '\0' || kind == '7' || !member.link.empty())
      add_member(members, std::move(member), archive);
    tar.skip(round_up(size, kTarBlock));
  }
  tar.check_rest();
  return members;
}

class TarMember : public Stream {
 public:
  TarMember(const Member& member, const std::shared_ptr<Origin>& origin)
      : tar_(origin), end_(member.bytes.end) {
    tar_.skip(member.bytes.begin);
  }

 private:
  std::size_t produce(std::span<char> into) override {
    const std::size_t count =
        std::min<std::uint64_t>({into.size(), end_ - tar_.position, 256 * kKiB});
    return tar_.take(count).copy(into.data(), count);
  }

  TarReader tar_;
  std::uint64_t end_;
};

std::unique_ptr<Stream> open_tar(const Member& member, const std::shared_ptr<Origin>& origin) {
  return std::make_unique<TarMember>(member, origin);
}

}  // namespace

const ArchiveFormat kTar{opens_tar, list_tar, open_tar};

}  // namespace pagerank::detail
