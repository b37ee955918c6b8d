// A binary format's header is a struct that starts with `magic` and `version`, and ends with the
// `hash` of all before it.
#pragma once

#include <cstddef>
#include <optional>

#include "base/src/buffer.hpp"
#include "base/src/fail.hpp"
#include "base/src/file.hpp"
#include "base/src/hash.hpp"

namespace pagerank::detail {

template <class Header>
std::uint64_t header_hash(const Header& header) {
  return hash_bytes(bytes_of(header).first(offsetof(Header, hash)));
}

template <class Header>
void write_header(const File& file, Header header) {
  header.magic = Header::kMagic;
  header.version = Header::kVersion;
  header.hash = header_hash(header);
  file.write(0, bytes_of(header));
}

/// Returns nothing if the file is of another kind. Throws if it is newer, cut off or damaged.
template <class Header>
std::optional<Header> read_header(const File& file) {
  Header header{};
  file.read(0, writable_bytes_of(header).first(std::min<std::size_t>(file.size(), sizeof header)));
  if (header.magic != Header::kMagic) return std::nullopt;
  if (header.version > Header::kVersion) {
    fail<InputError>("{}: {} version {} is newer than this program, which reads {}", file.name(),
                     Header::kName, header.version, Header::kVersion);
  }
  if (file.size() < sizeof header) {
    fail<InputError>("{}: the {} is cut off", file.name(), Header::kName);
  }
  if (kChecksHashes && header.hash != header_hash(header)) {
    fail<InputError>("{}: the {} is damaged (wrong checksum in its header)", file.name(),
                     Header::kName);
  }
  return header;
}

}  // namespace pagerank::detail
