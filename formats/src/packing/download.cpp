#include "formats/src/packing/download.hpp"

#include <unistd.h>

#include "base/src/fail.hpp"
#include "base/src/text.hpp"
#include "formats/src/packing/decompress.hpp"

namespace pagerank::detail {
namespace {

const ArchiveFormat* archive_format_of(Stream& bytes) {
  const std::string_view start = bytes.peek(512);
  for (const ArchiveFormat* format : {&kZip, &kTar}) {
    if (format->opens(start)) return format;
  }
  return nullptr;
}

void refuse_binary_formats(Stream& bytes, const std::string& name) {
  constexpr std::array<std::pair<std::string_view, const char*>, 9> kAdvice{{
      {"\xD0\xCF\x11\xE0", "an old or encrypted Excel workbook; save it as .xlsx or CSV"},
      {"\x89PRSTR", "a stripe file, which must be given by path and not packed"},
      {"SQLite format 3", "a database, which must be given by path and not packed"},
      {"7z\xBC\xAF", "a 7z archive; pipe it through `7z x -so`, and give - as the file"},
      {"Rar!\x1A", "a RAR archive; extract the graph from it first"},
      {"\x04\x22\x4D\x18", "LZ4 data; pipe it through `lz4cat`, and give - as the file"},
      {"PAR1\x15", "a Parquet table; give it to pagerank.rank() in Python, or write it as CSV"},
      {"\x93NUMPY",
       "a NumPy array; give it to pagerank.rank() in Python, or write it with numpy.savetxt"},
      {"MATLAB 5.0 MAT", "a MATLAB file; write the matrix in Matrix Market form"},
  }};
  for (const auto& [magic, advice] : kAdvice) {
    if (bytes.peek(16).starts_with(magic)) fail<InputError>("{}: this is {}", name, advice);
  }
  // A pickle opens with the byte 0x80, and then the number of its protocol.
  if (const std::string_view start = bytes.peek(2);
      start.size() > 1 && start[0] == '\x80' && start[1] >= 2 && start[1] <= 5) {
    fail<InputError>(
        "{}: this is a Python pickle, which can run code when it is loaded; if you trust "
        "it, load it in Python and give the graph to pagerank.rank()",
        name);
  }
}

Range unread_part(const File& file) {
  if (!file.regular()) return {};
  const auto position = static_cast<std::uint64_t>(lseek(file.descriptor(), 0, SEEK_CUR));
  return Range{position, UINT64_MAX}.overlap({0, file.size()});
}

}  // namespace

Download::Download(const std::shared_ptr<const File>& file, std::string path,
                   const BuildOptions& build)
    : path_(std::move(path)),
      build_(build),
      whole_{file, unread_part(*file),
             build.memory == 0 ? 4096 * kMiB : std::max(16 * kMiB, build.memory / 2)},
      origin_(std::make_shared<Origin>(whole_)) {
  if (whole_.bytes.empty()) origin_->copy.emplace();
  bytes_ = decompressed(file_stream(origin_), origin_);
  archive_ = archive_format_of(*bytes_);
  if (archive_ == &kZip && origin_->compressed)
    fail<InputError>("{}: this is a zip archive that was compressed again; undo that",
                     file->name());
  if (archive_ != nullptr) {
    bytes_.reset();
    if (origin_->copy) make_seekable();
    members_ = resolved(archive_->list(whole_));
  }
  origin_->copy.reset();
}

/// An archive is read more than once, so one from a pipe is kept on disk, still packed.
void Download::make_seekable() {
  const auto scratch = File::scratch(build_.work_dir);
  std::string part = origin_->copy.value_or("");
  while (!part.empty()) {
    scratch->append(std::as_bytes(std::span(part)));
    part.resize(256 * kKiB);
    part.resize(whole_.file->read_some(std::as_writable_bytes(std::span(part))));
  }
  whole_.file = std::make_shared<File>(duplicate(scratch->descriptor()), whole_.file->name());
  whole_.bytes = {0, scratch->size()};
}

Content Download::open_member(const Member& member) const {
  if (!member.link.empty())
    fail<InputError>("{}: {} is a link to {}, which the archive lacks", name(),
                     excerpt(member.name), excerpt(member.link));
  const auto origin = std::make_shared<Origin>(whole_);
  Content content{decompressed(archive_->open(member, origin), origin),
                  origin,
                  fmt::format("{}: {}", name(), printable(member.name)),
                  unpacked_name(member.name),
                  false,
                  build_.memory};
  if (archive_format_of(*content.bytes) != nullptr)
    fail<InputError>("{}: this is an archive or a workbook; extract it first", content.name);
  refuse_binary_formats(*content.bytes, content.name);
  return content;
}

Content Download::open(const std::string& wanted) {
  if (archive_ != nullptr) return open_member(choose_member(members_, wanted, name()));
  if (!wanted.empty())
    fail<OptionError>(
        "{}: " OPTION("--member") " applies to zip and tar archives, and to workbooks", name());
  refuse_binary_formats(*bytes_, name());
  return {std::move(bytes_), origin_, name(), unpacked_name(path_), false, build_.memory};
}

std::optional<Content> Download::open_beside(const std::string& path) const {
  for (const Member& member : members_) {
    if (unpacked_name(member.name) == path) return open_member(member);
  }
  const std::string found = archive_ == nullptr ? find_on_disk(path) : "";
  if (found.empty()) return std::nullopt;
  return Download(File::open(found), found, build_).open();
}

std::function<void()> waiting_with(const Progress& progress) {
  if (!progress) return {};
  return [progress] { progress("waiting for input", 0, 0); };
}

std::string find_on_disk(const std::string& path) {
  for (const char* end : {"", ".gz", ".bgz", ".zst", ".xz", ".bz2"}) {
    if (file_exists(path + end)) return path + end;
  }
  return {};
}

}  // namespace pagerank::detail
