// Stored arrays are cut into pages that each end in a checksum, so that any part can be read and
// trusted without reading the rest.
#pragma once

#include <memory>
#include <vector>

#include "base/src/column.hpp"
#include "base/src/file.hpp"

namespace pagerank::detail {

/// Returns the bytes that a section takes in its file.
std::uint64_t paged_size(std::uint64_t payload_bytes);

class PagedWriter {
 public:
  PagedWriter(const File& file, std::uint64_t offset) : file_(file), offset_(offset) {}
  void append(std::span<const std::byte> bytes);
  /// Returns the offset behind the section.
  std::uint64_t finish();

 private:
  void seal_page();
  void flush();

  const File& file_;
  std::uint64_t offset_;
  std::vector<std::byte> pending_;
  std::size_t page_start_ = 0;
};

class PagedSection : public ByteSource {
 public:
  PagedSection(std::shared_ptr<const File> file, std::uint64_t offset, std::uint64_t payload_bytes)
      : file_(std::move(file)), offset_(offset), payload_bytes_(payload_bytes) {}
  void read(std::uint64_t offset, std::span<std::byte> into) const override;

 private:
  std::shared_ptr<const File> file_;
  std::uint64_t offset_;
  std::uint64_t payload_bytes_;
};

/// Opens the section of `count` values at `offset`, and moves `offset` past it.
template <class T>
Column<T> open_section(const std::shared_ptr<const File>& file, std::uint64_t& offset,
                       std::uint64_t count) {
  const auto section = std::make_shared<PagedSection>(file, offset, count * sizeof(T));
  offset += paged_size(count * sizeof(T));
  return Column<T>({0, count}, section);
}

/// Returns the offset behind the section.
template <class T>
std::uint64_t write_section(const File& file, std::uint64_t offset, const Column<T>& column) {
  PagedWriter writer(file, offset);
  column.scan(column.range(),
              [&](std::uint64_t, auto values) { writer.append(std::as_bytes(values)); });
  return writer.finish();
}

}  // namespace pagerank::detail
