// A zip archive ends with a directory of its members, which says where each one's data lies.
#include <isa-l/crc.h>

#include "base/src/fail.hpp"
#include "base/src/text.hpp"
#include "formats/src/packing/archive.hpp"
#include "formats/src/packing/decompress.hpp"

namespace pagerank::detail {
namespace {

[[noreturn]] void refuse_zip(const Origin& archive, const char* cause) {
  fail<InputError>("{}: the zip archive is cut off or damaged ({}); download it again",
                   archive.file->name(), cause);
}

/// A ZipRecord holds a part of the archive, and reads the little-endian numbers in it.
class ZipRecord {
 public:
  ZipRecord(const Origin& archive, std::uint64_t offset, std::uint64_t size) : archive_(archive) {
    if (offset > archive.bytes.size() || size > archive.bytes.size() - offset)
      refuse_zip(archive, "it points past its end");
    bytes.resize(size);
    archive.file->read(archive.bytes.begin + offset, std::as_writable_bytes(std::span(bytes)));
  }

  [[nodiscard]] std::uint64_t number(std::size_t offset, std::size_t width) const {
    if (offset + width > bytes.size()) refuse_zip(archive_, "a record is too short");
    std::uint64_t value = 0;
    while (width-- > 0) value = value << 8 | static_cast<unsigned char>(bytes[offset + width]);
    return value;
  }

  std::string bytes;

 private:
  const Origin& archive_;
};

Range find_directory(const Origin& archive) {
  constexpr std::size_t kLocatorBytes = 20;
  // The archive's last record may have a comment of up to 64 KiB behind it.
  const std::uint64_t size = std::min(archive.bytes.size(), 66 * kKiB);
  const ZipRecord tail(archive, archive.bytes.size() - size, size);
  const std::size_t end = tail.bytes.rfind("PK\x05\x06");
  if (end == std::string::npos) refuse_zip(archive, "it has no directory");
  if (end < kLocatorBytes || tail.bytes.compare(end - kLocatorBytes, 4, "PK\x06\x07") != 0) {
    if (archive.bytes.size() > UINT32_MAX + size) {
      fail<InputError>(
          "{}: the zip archive has over 4 GiB but no Zip64 records, as macOS makes them; extract "
          "the graph there",
          archive.file->name());
    }
    return {tail.number(end + 16, 4), tail.number(end + 16, 4) + tail.number(end + 12, 4)};
  }
  const ZipRecord zip64(archive, tail.number(end - kLocatorBytes + 8, 8), 56);
  return {zip64.number(48, 8), zip64.number(48, 8) + zip64.number(40, 8)};
}

/// Numbers that do not fit 32 bits stand in an extra field, in this order.
void widen(const ZipRecord& extra, std::initializer_list<std::uint64_t*> numbers) {
  for (std::size_t field = 0; field + 4 <= extra.bytes.size();
       field += 4 + extra.number(field + 2, 2)) {
    if (extra.number(field, 2) != 1) continue;
    std::size_t next = field + 4;
    for (std::uint64_t* number : numbers) {
      if (*number == UINT32_MAX) *number = extra.number(std::exchange(next, next + 8), 8);
    }
  }
}

std::unique_ptr<Stream> open_zip(const Member& member, const std::shared_ptr<Origin>& origin);

/// A member is a symbolic link if its Unix mode says so. Its content is then the target's path.
void read_link(Member& member, const ZipRecord& entry, const Origin& archive) {
  constexpr std::uint64_t kUnix = 3;
  constexpr std::uint64_t kLinkType = 0xA;
  if (entry.number(5, 1) != kUnix || entry.number(41, 1) >> 4 != kLinkType || member.encrypted ||
      member.size > kLongestMemberName)
    return;
  const auto bytes = open_zip(member, std::make_shared<Origin>(archive));
  member.link =
      path_from(member.name, std::string(bytes->peek(member.size).substr(0, member.size)));
}

std::vector<Member> list_zip(const Origin& archive) {
  constexpr std::size_t kEntryBytes = 46;
  std::vector<Member> members;
  for (Range left = find_directory(archive); left.begin < left.end;) {
    const ZipRecord entry(archive, left.begin, kEntryBytes);
    if (!entry.bytes.starts_with("PK\x01\x02")) refuse_zip(archive, "its directory is wrong");
    const ZipRecord name(archive, left.begin += kEntryBytes, entry.number(28, 2));
    const ZipRecord extra(archive, left.begin += name.bytes.size(), entry.number(30, 2));
    left.begin += extra.bytes.size() + entry.number(32, 2);
    std::uint64_t size = entry.number(24, 4);
    std::uint64_t packed_size = entry.number(20, 4);
    std::uint64_t offset = entry.number(42, 4);
    widen(extra, {&size, &packed_size, &offset});
    if (name.bytes.empty() || name.bytes.ends_with('/')) continue;
    add_member(members,
               {.name = name.bytes,
                .bytes = {offset, offset + packed_size},
                .size = size,
                .checksum = static_cast<std::uint32_t>(entry.number(16, 4)),
                .method = static_cast<std::uint16_t>(entry.number(10, 2)),
                .encrypted = entry.number(8, 2) % 2 == 1},
               archive);
    read_link(members.back(), entry, archive);
  }
  return members;
}

class CheckedMember : public Stream {
 public:
  CheckedMember(std::unique_ptr<Stream> bytes, Member member, std::shared_ptr<Origin> origin)
      : bytes_(std::move(bytes)), member_(std::move(member)), origin_(std::move(origin)) {}

 private:
  std::size_t produce(std::span<char> into) override {
    const std::size_t count = bytes_ ? bytes_->read(into) : 0;
    checksum_ = crc32_gzip_refl(checksum_, reinterpret_cast<unsigned char*>(into.data()), count);
    size_ += count;
    // Some archivers keep only the lower 32 bits of a size, instead of writing Zip64.
    if (count == 0 &&
        (static_cast<std::uint32_t>(size_ - member_.size) != 0 || checksum_ != member_.checksum))
      refuse_zip(*origin_, "a size or a checksum is wrong");
    return count;
  }

  std::unique_ptr<Stream> bytes_;  // The stream is null for an empty member.
  Member member_;
  std::shared_ptr<Origin> origin_;
  std::uint32_t checksum_ = 0;
  std::uint64_t size_ = 0;
};

std::unique_ptr<Stream> open_zip(const Member& member, const std::shared_ptr<Origin>& origin) {
  enum Method : std::uint16_t { kStored = 0, kDeflate = 8, kBzip2 = 12, kZstd = 93, kXz = 95 };
  const auto method = member.method;
  const bool has_header = method == kBzip2 || method == kZstd || method == kXz;
  if (member.encrypted || (method != kStored && method != kDeflate && !has_header)) {
    fail<InputError>(
        "{0}: {1} is {2}; pipe it through `unzip -p ARCHIVE {1}` or `7z x -so ARCHIVE {1}`, and "
        "give - as the file",
        origin->file->name(), excerpt(member.name),
        member.encrypted ? "encrypted" : "packed by a method that is not supported");
  }
  const ZipRecord header(*origin, member.bytes.begin, 30);
  const std::uint64_t start = member.bytes.begin + 30 + header.number(26, 2) + header.number(28, 2);
  if (start > origin->bytes.size() || member.bytes.size() > origin->bytes.size() - start)
    refuse_zip(*origin, "it points past its end");
  origin->bytes = {origin->bytes.begin + start, origin->bytes.begin + start + member.bytes.size()};
  std::unique_ptr<Stream> bytes;
  if (!member.bytes.empty()) {
    bytes = file_stream(origin);
    if (method == kDeflate) bytes = inflated(std::move(bytes), origin);
    if (has_header) bytes = decompressed(std::move(bytes), origin);
  }
  return std::make_unique<CheckedMember>(std::move(bytes), member, origin);
}

}  // namespace

const ArchiveFormat kZip{[](std::string_view start) {
                           return start.starts_with("PK\x03\x04") ||
                                  start.starts_with("PK\x05\x06");
                         },
                         list_zip, open_zip};

}  // namespace pagerank::detail
