// A Spool holds bytes that are written once, in order. They go to a scratch file when they outgrow
// their memory.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "base/src/column.hpp"

namespace pagerank::detail {

class Spool {
 public:
  explicit Spool(std::string work_dir) : work_dir_(std::move(work_dir)) {}

  void append(std::span<const std::byte> bytes);
  /// Appends a number and a text as one entry, which a Reader gives back.
  void add_entry(std::uint32_t number, std::string_view text);
  /// Returns all that was appended, as a column on disk.
  template <class T>
  Column<T> column() {
    flush();
    return file_ ? Column<T>({0, size() / sizeof(T)}, file_) : Column<T>();
  }

  [[nodiscard]] std::uint64_t size() const { return on_disk_ + resident_.size(); }

  /// A Reader goes through the entries in the order in which they were added.
  class Reader {
   public:
    explicit Reader(const Spool& spool) : Reader(spool, {0, spool.size()}, 64 * kKiB) {}
    Reader(const Spool& spool, Range bytes, std::size_t step)
        : spool_(&spool), left_(bytes), step_(step) {}

    /// Returns false at the end. The text stays valid until the next call.
    bool next();

    std::uint32_t number = 0;
    std::string_view text;

   private:
    const char* take(std::size_t bytes);

    const Spool* spool_;
    Range left_;
    std::size_t step_;
    std::vector<char> held_;
    std::size_t taken_ = 0;
  };

 private:
  void flush();
  void read(std::uint64_t offset, std::span<std::byte> into) const;

  std::string work_dir_;
  std::shared_ptr<File> file_;
  std::uint64_t on_disk_ = 0;
  std::vector<std::byte> resident_;
};

}  // namespace pagerank::detail
