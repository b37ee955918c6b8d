#pragma once

#include <functional>
#include <memory>
#include <string>

#include "base/src/bytes.hpp"
#include "base/src/range.hpp"
#include "pagerank/error.hpp"

namespace pagerank::detail {

/// A ClosedPipe is thrown when the reader of the output has gone, as `head` does.
class ClosedPipe : public IoError {
 public:
  using IoError::IoError;
};

/// A File is an open file. Every call finishes its whole job or throws an error that names the
/// file.
class File : public ByteSource {
 public:
  /// Takes over `descriptor`; if that is negative, throws with errno.
  File(int descriptor, std::string name, const char* action = "open");
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() override;

  /// Opens a file for reading, or standard input for "-". `while_waiting` is called when a signal
  /// interrupts the opening, and ten times a second while read_some() waits for a pipe. It may
  /// throw to give up.
  static std::shared_ptr<File> open(const std::string& path,
                                    std::function<void()> while_waiting = {});
  /// Creates a file that has no name in its folder, so it vanishes however the process ends.
  static std::shared_ptr<File> scratch(const std::string& work_dir);

  void read(std::uint64_t offset, std::span<std::byte> into) const override;
  void write(std::uint64_t offset, std::span<const std::byte> bytes) const;
  /// read_some() and append() work at the file's own position, so they serve pipes too. read_some()
  /// returns 0 at the end.
  [[nodiscard]] std::size_t read_some(std::span<std::byte> into) const;
  void append(std::span<const std::byte> bytes) const;

  void append_part_of(const File& other, Range bytes) const;
  void append_all_of(const File& other) const { append_part_of(other, {0, other.size()}); }

  /// Has the system fetch these bytes while the caller computes.
  void read_ahead(std::uint64_t offset, std::uint64_t bytes) const;
  /// Writes out what is pending and drops the file from the page cache, so that the next read of
  /// any part goes to the device. It needs no rights, but not every system can do it.
  void evict() const;
  /// Fails now, not hours later, if the disk lacks room for this many more bytes.
  void require_room(std::uint64_t bytes) const;

  [[nodiscard]] bool regular() const;
  /// Tells whether its file system, such as tmpfs, has no device behind it.
  [[nodiscard]] bool lives_in_ram() const;
  [[nodiscard]] std::uint64_t size() const;
  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  int descriptor_;
  std::string name_;
  std::function<void()> while_waiting_;
};

/// Throws if the system cannot tell whether the file exists.
bool file_exists(const std::string& path);

/// Works like dup(), but the copy is never a standard stream, and exec closes it.
int duplicate(int descriptor);

bool folder_in_ram(const std::string& folder);
/// Returns `usual`, unless that is in RAM and `other` is a writable folder that is not.
std::string folder_on_disk(const std::string& usual, const std::string& other);
/// Returns `work_dir`, or else TMPDIR, or else one of the system's folders for temporary files.
std::string scratch_folder(const std::string& work_dir);

/// Throws an IoError that ends with errno's text.
[[noreturn]] void fail_system(const char* action, const std::string& name);

}  // namespace pagerank::detail
