// A file as it was downloaded: plain, compressed, or an archive.
#pragma once

#include "formats/src/packing/archive.hpp"
#include "pagerank/graph.hpp"

namespace pagerank::detail {

/// A Content is the unpacked bytes of one file.
struct Content {
  std::unique_ptr<Stream> bytes;
  std::shared_ptr<Origin> origin;
  std::string name;  // Messages call it this.
  /// This is its path, in the archive if there is one, and without .gz and the like.
  std::string path;
  bool is_sheet = false;     // Whether it is a workbook's sheet, written as CSV in UTF-8.
  std::uint64_t memory = 0;  // The cap under which it is read, or 0.
};

class Download {
 public:
  Download(const std::shared_ptr<const File>& file, std::string path, const BuildOptions& build);

  /// The file itself, or of an archive the `wanted` member, or else its one graph. Call it once.
  Content open(const std::string& wanted = {});
  /// What lies at this path in the archive, or else on the disk, perhaps compressed.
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

/// `path`, or else a compressed file of that name. Empty if there is none.
std::string find_on_disk(const std::string& path);

}  // namespace pagerank::detail
