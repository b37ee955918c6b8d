#include "base/src/file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "base/src/buffer.hpp"
#include "base/src/fail.hpp"
#include "base/src/range.hpp"
#include "base/src/system/system.hpp"

namespace pagerank::detail {
namespace {

/// macOS refuses to move more than INT_MAX bytes in one call.
std::size_t at_once(std::size_t bytes) { return std::min<std::size_t>(bytes, 1024 * kMiB); }

/// Returns as poll() does. On macOS only select() reports that a named pipe's writer has gone.
int wait_for_input(int descriptor, int milliseconds) {
  if (descriptor >= FD_SETSIZE) {
    pollfd pipe{descriptor, POLLIN, 0};
    return poll(&pipe, 1, milliseconds);
  }
  fd_set pipes{};
  FD_SET(descriptor, &pipes);
  timeval limit{0, 1000 * static_cast<suseconds_t>(milliseconds)};
  return select(descriptor + 1, &pipes, nullptr, nullptr, &limit);
}

template <class Call>
std::size_t retry_interrupted(const char* action, const std::string& name, Call call) {
  for (;;) {
    const ssize_t moved = call();
    if (moved >= 0) return static_cast<std::size_t>(moved);
    if (errno == EPIPE) fail<ClosedPipe>("{} was closed", name);
    if (errno != EINTR) fail_system(action, name);
  }
}

struct stat status_of(const File& file) {
  struct stat status {};
  if (fstat(file.descriptor(), &status) != 0) fail_system("inspect", file.name());
  return status;
}

}  // namespace

int duplicate(int descriptor) { return fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1); }

void fail_system(const char* action, const std::string& name) {
  fail<IoError>("cannot {} {}: {}", action, name, std::strerror(errno));
}

bool file_exists(const std::string& path) {
  if (access(path.c_str(), F_OK) == 0) return true;
  if (errno != ENOENT) fail_system("inspect", path);
  return false;
}

bool folder_in_ram(const std::string& folder) { return os::is_in_ram(folder); }

std::string folder_on_disk(const std::string& usual, const std::string& other) {
  const bool moves =
      folder_in_ram(usual) && !folder_in_ram(other) && access(other.c_str(), W_OK | X_OK) == 0;
  return moves ? other : usual;
}

std::string scratch_folder(const std::string& work_dir) {
  if (!work_dir.empty()) return work_dir;
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != '\0' ? folder : folder_on_disk("/tmp", "/var/tmp");
}

File::File(int descriptor, std::string name, const char* action)
    : descriptor_(descriptor), name_(std::move(name)) {
  if (descriptor_ < 0) fail_system(action, name_);
  if (descriptor_ > STDERR_FILENO) return;
  // A standard stream is closed, and whatever the host program prints to it would land in here.
  descriptor_ = duplicate(descriptor);
  const int cause = errno;
  close(descriptor);
  errno = cause;
  if (descriptor_ < 0) fail_system(action, name_);
}

File::~File() { close(descriptor_); }

std::shared_ptr<File> File::open(const std::string& path, std::function<void()> while_waiting) {
  int descriptor = -1;
  // Opening a named pipe waits for its writer.
  while ((descriptor = path == "-" ? duplicate(STDIN_FILENO)
                                   : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) < 0 &&
         errno == EINTR) {
    if (while_waiting) while_waiting();
  }
  auto file = std::make_shared<File>(descriptor, path == "-" ? "standard input" : path);
  if (while_waiting && !file->regular()) file->while_waiting_ = std::move(while_waiting);
  return file;
}

std::shared_ptr<File> File::scratch(const std::string& work_dir) {
  const std::string folder = scratch_folder(work_dir);
  int descriptor = os::open_unnamed(folder, 0600);
  if (descriptor < 0) {
    std::string path = folder + "/pagerank-XXXXXX";
    descriptor = mkostemp(path.data(), O_CLOEXEC);
    if (descriptor >= 0) unlink(path.c_str());
  }
  return std::make_shared<File>(descriptor, "a scratch file in " + folder, "create");
}

void File::read(std::uint64_t offset, std::span<std::byte> into) const {
  while (!into.empty()) {
    const std::size_t moved = retry_interrupted("read", name_, [&] {
      return pread(descriptor_, into.data(), at_once(into.size()), static_cast<off_t>(offset));
    });
    if (moved == 0) fail<InputError>("{}: the file is cut off", name_);
    into = into.subspan(moved);
    offset += moved;
  }
}

void File::write(std::uint64_t offset, std::span<const std::byte> bytes) const {
  while (!bytes.empty()) {
    const std::size_t moved = retry_interrupted("write", name_, [&] {
      return pwrite(descriptor_, bytes.data(), at_once(bytes.size()), static_cast<off_t>(offset));
    });
    bytes = bytes.subspan(moved);
    offset += moved;
  }
}

std::size_t File::read_some(std::span<std::byte> into) const {
  constexpr int kMilliseconds = 100;
  while (while_waiting_) {
    const int ready = wait_for_input(descriptor_, kMilliseconds);
    if (ready > 0 || (ready < 0 && errno != EINTR)) break;
    while_waiting_();
  }
  return retry_interrupted("read", name_,
                           [&] { return ::read(descriptor_, into.data(), at_once(into.size())); });
}

void File::append(std::span<const std::byte> bytes) const {
  while (!bytes.empty()) {
    bytes = bytes.subspan(retry_interrupted(
        "write", name_, [&] { return ::write(descriptor_, bytes.data(), at_once(bytes.size())); }));
  }
}

void File::append_part_of(const File& other, Range bytes) const {
  Buffer<std::byte> buffer;
  for_each_part(bytes, 256 * kKiB, [&](Range part) {
    other.read(part.begin, buffer.room(part.size()));
    append(buffer.room(part.size()));
  });
}

void File::read_ahead(std::uint64_t offset, std::uint64_t bytes) const {
  os::read_ahead(descriptor_, {offset, offset + bytes});
}

void File::evict() const {
  if (!os::can_evict()) return;
  // Pages that are not written yet would stay. A read-only file system has none, and may refuse.
  if (fsync(descriptor_) != 0 && errno != EROFS && errno != EINVAL) fail_system("write", name_);
  os::evict(descriptor_);
}

void File::require_room(std::uint64_t bytes) const {
  const std::uint64_t free = regular() ? os::free_disk(descriptor_).value_or(bytes) : bytes;
  if (bytes > free) {
    fail<IoError>("no space on the disk for {}: it needs {} MiB and {} MiB are free", name_,
                  ceil_div(bytes, kMiB), free / kMiB);
  }
}

bool File::regular() const { return S_ISREG(status_of(*this).st_mode); }

bool File::lives_in_ram() const { return os::is_in_ram(descriptor_); }

std::uint64_t File::size() const { return static_cast<std::uint64_t>(status_of(*this).st_size); }

}  // namespace pagerank::detail
