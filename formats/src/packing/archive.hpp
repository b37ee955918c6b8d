// Zip and tar archives, whose members are read as streams. libarchive and libzip would do, but they
// load an XML or a crypto library whenever a program starts.
#pragma once

#include <vector>

#include "formats/src/packing/stream.hpp"

namespace pagerank::detail {

constexpr std::size_t kMostMembers = 100'000;
constexpr std::size_t kLongestMemberName = 4096;

struct Member {
  std::string name;
  /// In a zip archive these start at its local header. In a tar archive they count once it is
  /// unpacked.
  Range bytes;
  // Only a zip archive has these.
  std::uint64_t size = 0;
  std::uint32_t checksum = 0;
  std::uint16_t method = 0;
  bool encrypted = false;

  std::string link{};  // The path in the archive of the member that it stands for.
};

/// The lists hold regular files and links.
struct ArchiveFormat {
  bool (*opens)(std::string_view start);
  std::vector<Member> (*list)(const Origin& archive);
  /// `origin` is a copy of the archive's, for the stream to use.
  std::unique_ptr<Stream> (*open)(const Member& member, const std::shared_ptr<Origin>& origin);
};

extern const ArchiveFormat kZip;
extern const ArchiveFormat kTar;

/// The path that a symbolic link at `name` leads to.
std::string path_from(const std::string& name, const std::string& link);

/// Throws past the limits.
void add_member(std::vector<Member>& members, Member member, const Origin& archive);

/// Among members with one name it keeps the last, as tar does. A link becomes what it leads to.
std::vector<Member> resolved(std::vector<Member> members);

/// `wanted` is a member's path or its last part, or empty. Throws, with a list, if that is unclear.
const Member& choose_member(const std::vector<Member>& members, const std::string& wanted,
                            const std::string& archive);

}  // namespace pagerank::detail
