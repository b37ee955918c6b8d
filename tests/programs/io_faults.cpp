// Preloaded into the programs to make their reads and writes misbehave.
//   FAULT=short   every call moves a few bytes at most, and every third is interrupted
//   FAULT=full    the disk is full after FAULT_AFTER bytes
//   FAULT=signal  the process gets FAULT_SIGNAL in the middle of the write that passes them
//   FAULT=rename  the process gets FAULT_SIGNAL once it has renamed a file
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>

namespace {

bool fault_is(const char* name) {
  const char* fault = std::getenv("FAULT");
  return fault != nullptr && std::strcmp(fault, name) == 0;
}

long setting(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::strtol(value, nullptr, 10) : 0;
}

ssize_t transfer(long call, int file, void* bytes, size_t count, off_t offset) {
  static std::atomic<long> calls = 0;
  static std::atomic<long> written = 0;
  const bool writes = call == SYS_write || call == SYS_pwrite64;
  if (file != STDERR_FILENO && fault_is("short")) {
    errno = EINTR;
    if (++calls % 3 == 0) return -1;
    count = std::min<size_t>(count, 1001);
  } else if (file != STDERR_FILENO && writes && !fault_is("rename") &&
             (written += static_cast<long>(count)) > setting("FAULT_AFTER")) {
    syscall(call, file, bytes, count / 2, offset);
    if (fault_is("signal")) kill(getpid(), static_cast<int>(setting("FAULT_SIGNAL")));
    errno = ENOSPC;
    return -1;
  }
  return syscall(call, file, bytes, count, offset);
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {
ssize_t read(int file, void* bytes, size_t count) {
  return transfer(SYS_read, file, bytes, count, 0);
}
ssize_t write(int file, const void* bytes, size_t count) {
  return transfer(SYS_write, file, const_cast<void*>(bytes), count, 0);
}
ssize_t pread(int file, void* bytes, size_t count, off_t offset) {
  return transfer(SYS_pread64, file, bytes, count, offset);
}
ssize_t pwrite(int file, const void* bytes, size_t count, off_t offset) {
  return transfer(SYS_pwrite64, file, const_cast<void*>(bytes), count, offset);
}
ssize_t pwrite64(int file, const void* bytes, size_t count, off_t offset) {
  return pwrite(file, bytes, count, offset);
}
int rename(const char* from, const char* to) {
  const auto result = static_cast<int>(syscall(SYS_renameat2, AT_FDCWD, from, AT_FDCWD, to, 0));
  if (fault_is("rename")) kill(getpid(), static_cast<int>(setting("FAULT_SIGNAL")));
  return result;
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
