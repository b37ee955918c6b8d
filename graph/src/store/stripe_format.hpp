// These are the stripe file's fixed parts. docs/stored-formats.md is the specification.
#pragma once

#include <array>
#include <cstdint>

#include "base/src/file_header.hpp"

namespace pagerank::detail {

struct StripeHeader {
  static constexpr std::array<char, 8> kMagic{'\x89', 'P', 'R', 'S', 'T', 'R', '\r', '\n'};
  static constexpr std::uint32_t kVersion = 1;
  static constexpr const char* kName = "stripe file";

  std::array<char, 8> magic;
  std::uint32_t version;
  std::uint16_t weighted;
  std::uint16_t label_kind;
  std::uint64_t nodes;
  std::uint64_t edges;
  std::uint64_t dead_ends;
  std::uint64_t checksum;
  std::uint64_t stripe_width;
  std::uint64_t stripe_divisor;
  std::uint64_t tiles_per_stripe;
  std::uint64_t chunk_nodes;
  std::uint64_t chunk_edges;
  std::uint64_t first_id;
  std::uint64_t name_bytes;
  std::uint64_t segments;
  std::uint64_t segment_bytes;
  std::uint64_t hash;
};
static_assert(sizeof(StripeHeader) == 128);

struct StripeEntry {
  std::uint64_t end;  // The stripe's last segment ends at this offset in the file.
  std::uint64_t edges;
};

}  // namespace pagerank::detail
