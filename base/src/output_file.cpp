#include "base/src/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <charconv>
#include <chrono>
#include <filesystem>

#include "base/src/fail.hpp"
#include "base/src/parallel.hpp"
#include "base/src/system/system.hpp"
#include "base/src/text.hpp"

namespace pagerank::detail {
namespace {

/// Returns the descriptor that a path such as /dev/stdout names, or else -1. The shell may have
/// opened such a file for appending, so it must not be replaced.
int inherited_descriptor(const std::string& path) {
  if (path == "-" || path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  int descriptor = -1;
  if (os::names_descriptor(path)) {
    std::from_chars(&path[path.rfind('/') + 1], path.data() + path.size(), descriptor);
  }
  return descriptor;
}

bool open_for_writing(int descriptor) {
  const int flags = fcntl(descriptor, F_GETFL);
  return flags >= 0 && (flags & O_ACCMODE) != O_RDONLY;
}

std::string folder_of(const std::string& path) {
  const auto folder = std::filesystem::path(path).parent_path();
  return folder.empty() ? "." : folder.string();
}

std::string temporary_beside(const std::string& path) {
  return fmt::format("{}/.pagerank-{}-{}.tmp", folder_of(path), getpid(),
                     std::chrono::steady_clock::now().time_since_epoch().count());
}

}  // namespace

OutputFile::OutputFile(const std::string& path) {
  if (const int inherited = inherited_descriptor(path); inherited >= 0) {
    const std::string name = path == "-" ? "standard output" : path;
    // What exec would have closed was not handed down: it is one of our own files.
    const bool ours = inherited > STDERR_FILENO && (fcntl(inherited, F_GETFD) & FD_CLOEXEC) != 0;
    if (ours || !open_for_writing(inherited))
      fail<IoError>("cannot write {}: it is not open for writing", name);
    file_ = std::make_shared<File>(duplicate(inherited), name);
    return;
  }
  if (path.empty()) fail<OptionError>("the output file has no name");
  struct stat existing {};
  const bool exists = stat(path.c_str(), &existing) == 0;
  if (exists && !S_ISREG(existing.st_mode)) {
    file_ = std::make_shared<File>(::open(path.c_str(), O_WRONLY | O_CLOEXEC), path, "write");
    return;
  }
  if (exists && access(path.c_str(), W_OK) != 0) fail_system("write", path);
  std::error_code error;
  target_ = exists ? std::filesystem::canonical(path, error).string() : path;
  if (error) fail<IoError>("cannot write {}: {}", path, error.message());

  // A file without a name leaves nothing behind, even after SIGKILL.
  int descriptor = os::can_name_later() ? os::open_unnamed(folder_of(target_), 0666) : -1;
  if (descriptor < 0) {
    temporary_ = temporary_beside(target_);
    descriptor = ::open(temporary_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
  }
  file_ = std::make_shared<File>(descriptor, path, "write");
  if (exists) fchmod(descriptor, existing.st_mode & 0777);
}

OutputFile::~OutputFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::commit() {
  if (target_.empty()) return;
  if (fsync(file_->descriptor()) != 0) fail_system("write", file_->name());
  if (temporary_.empty()) {
    const std::string name = temporary_beside(target_);
    if (!os::give_name(file_->descriptor(), name)) fail_system("write", file_->name());
    temporary_ = name;
  }
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail_system("write", file_->name());
  temporary_.clear();
}

void TextWriter::print_in_parallel(std::size_t count, int threads,
                                   const std::function<void(std::size_t, std::string&)>& append) {
  constexpr std::size_t kItemsAPart = 4096;
  flush();
  std::vector<std::string> texts(4 * static_cast<std::size_t>(threads));
  for_each_part({0, count}, texts.size() * kItemsAPart, [&](Range wave) {
    const std::size_t parts = ceil_div(wave.size(), kItemsAPart);
    parallel_for(parts, threads, [&](std::size_t part, int) {
      // The text moves out of the cache line that it shares with its neighbours.
      std::string text = std::move(texts[part]);
      text.clear();
      const std::size_t first = wave.begin + part * kItemsAPart;
      for (std::size_t item = first; item < std::min(count, first + kItemsAPart); ++item)
        append(item, text);
      texts[part] = std::move(text);
    });
    for (std::size_t part = 0; part < parts; ++part)
      file_.append(std::as_bytes(std::span(texts[part])));
  });
}

bool promises_other_format(const std::string& path) {
  return is_among(
      extension_of(path),
      " .npy .npz .sg .wsg .bin .mat .h5 .hdf5 .pkl .pickle .gpickle .pt .arrow .feather "
      ".pq .db .sqlite3 .dot .gv .gdf .sif .xml .html .pdf .png .svg .tar .7z .lz4 ");
}

void refuse_misleading_extension(const std::string& path) {
  const std::string extension = extension_of(path);
  if (is_among(extension, " .gz .zst .zip .bz2 .xz "))
    fail<OptionError>("{}: output is not compressed; write to - and pipe it", path);
  if (is_among(extension, " .xlsx .xls .ods .graphml .gexf .gml .parquet "))
    fail<OptionError>("{}: this format is not written; use .csv", path);
}

}  // namespace pagerank::detail
