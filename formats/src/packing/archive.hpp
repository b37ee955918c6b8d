// The members of zip and tar archives are read as streams. libarchive and libzip would do, but they
// load an XML or a crypto library whenever a program starts.
#pragma once

#include <vector>

#include "formats/src/packing/stream.hpp"

namespace pagerank::detail {

constexpr std::size_t kMostMembers = 100'000;
constexpr std::size_t kLongestMemberName = 4096;

struct Member {
  std::string name;
  /// In a zip archive, the range starts at the member's local header. In a tar archive, it counts
  /// the bytes of the unpacked archive.
  Range bytes;
  // Only a zip archive fills in the next four fields.
  std::uint64_t size = 0;
  std::uint32_t checksum = 0;
  std::uint16_t method = 0;
  bool encrypted = false;

  /// For a link, this is the path in the archive of the member that it stands for.
  std::string link{};
};

/// An ArchiveFormat recognises an archive, lists its regular files and links, and opens them.
struct ArchiveFormat {
  bool (*opens)(std::string_view start);
  std::vector<Member> (*list)(const Origin& archive);
  /// `origin` is a copy of the archive's, for the stream to use.
  std::unique_ptr<Stream> (*open)(const Member& member, const std::shared_ptr<Origin>& origin);
};

extern const ArchiveFormat kZip;
extern const ArchiveFormat kTar;

/// Returns the path that a symbolic link at `name` leads to.
std::string path_from(const std::string& name, const std::string& link);

/// Adds a member to the list. Throws if there are too many, or if its name is too long.
void add_member(std::vector<Member>& members, Member member, const Origin& archive);

/// Keeps the last among members of one name, as tar does. A link becomes what it leads to.
std::vector<Member> resolved(std::vector<Member> members);

/// Returns the member whose path, or the end of it, is `wanted`. If that is empty, the names tell
/// which member is the graph. Throws, with a list of the members, if the choice is unclear.
const Member& choose_member(const std::vector<Member>& members, const std::string& wanted,
                            const std::string& archive);

}  // namespace pagerank::detail
