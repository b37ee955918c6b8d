// A Download is a file as it was downloaded: plain, compressed, or an archive.
#pragma once

#include "formats/src/packing/archive.hpp"
#include "pagerank/graph.hpp"

namespace pagerank::detail {

/// A Content is the unpacked bytes of one file.
struct Content {
  std::unique_ptr<Stream> bytes;
  std::shared_ptr<Origin> origin;
  std::string name;  // Messages call the content by this name.
  /// The path is that within the archive if there is one, and lacks .gz and the like.
  std::string path;
  bool is_sheet = false;     // A workbook's sheet has been written as CSV in UTF-8.
  std::uint64_t memory = 0;  // The content is read under this memory cap, or under none if it is 0.
};

class Download {
 public:
  Download(const std::shared_ptr<const File>& file, std::string path, const BuildOptions& build);

  /// Opens the file itself, or of an archive the `wanted` member, or else its one graph. Call it
  /// only once.
  Content open(const std::string& wanted = {});
  /// Opens what lies at this path, perhaps compressed: in the archive, or on the disk if the
  /// download is no archive.
  [[nodiscard]] std::optional<Content> open_beside(const std::string& path) const;
  [[nodiscard]] Content open_member(const Member& member) const;
  [[nodiscard]] bool is_zip() const { return archive_ == &kZip; }
  [[nodiscard]] std::span<const Member> members() const { return members_; }
  [[nodiscard]] const std::string& name() const { return whole_.file->name(); }

 private:
  void make_seekable();

  std::string path_;
  const BuildOptions& build_;
  Origin whole_;
  std::shared_ptr<Origin> origin_;
  std::unique_ptr<Stream> bytes_;
  const ArchiveFormat* archive_ = nullptr;
  std::vector<Member> members_;
};

/// Makes the callback for File::open(), so that `progress` can cancel while a pipe stalls.
std::function<void()> waiting_with(const Progress& progress);

/// Returns `path` if it exists, or else that of a compressed file of that name, or else an empty
/// text.
std::string find_on_disk(const std::string& path);

}  // namespace pagerank::detail
