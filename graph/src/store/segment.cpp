#include "graph/src/store/segment.hpp"

#include <cstring>

#include "base/src/fail.hpp"
#include "base/src/parallel.hpp"
#include "base/src/wide_vectors.hpp"

namespace pagerank::detail {
namespace {

constexpr std::size_t kHashBytes = sizeof(SegmentHeader::hash);

bool all_below(const std::uint16_t* offsets, std::size_t count, std::uint64_t limit) {
  if (limit >= kOffsetSpan) return true;
  // Every x86-64 has a vector maximum of signed 16-bit numbers, but not of unsigned ones.
  return with_wide_vectors([=] {
    std::int16_t largest = INT16_MIN;
    for (std::size_t i = 0; i < count; ++i)
      largest = std::max(largest, static_cast<std::int16_t>(offsets[i] ^ 0x8000));
    return static_cast<std::uint64_t>(largest - INT16_MIN) < limit;
  });
}

}  // namespace

SegmentHeader header_of(std::span<const std::byte> segment) {
  SegmentHeader header{};
  std::memcpy(&header, segment.data(), sizeof header);
  return header;
}

void encode_segment(const Slab& part, std::span<std::byte> into) {
  const std::uint32_t edges = part.edges();
  std::byte* next = into.data() + sizeof(SegmentHeader);
  const auto put = [&next](const auto* values, std::size_t count) {
    std::memcpy(next, values, count * sizeof *values);
    next += count * sizeof *values;
  };
  for (const Cell& cell : part.cells) {
    const Cell shifted{cell.tile, cell.end - part.first_edge};
    put(&shifted, 1);
  }
  put(part.sources + part.first_edge, edges);
  put(part.destinations + part.first_edge, edges);
  const std::uint32_t padding = 0;
  put(&padding, edges % 2);
  if (part.weights != nullptr) put(part.weights + part.first_edge, edges);

  SegmentHeader header{0, static_cast<std::uint32_t>(part.source_range.begin),
                       static_cast<std::uint32_t>(part.source_range.size()),
                       static_cast<std::uint32_t>(part.cells.size()), edges};
  std::memcpy(into.data(), &header, sizeof header);
  header.hash = hash_bytes(into.subspan(kHashBytes));
  std::memcpy(into.data(), &header.hash, kHashBytes);
}

std::size_t SegmentDecoder::decode(std::span<const std::byte> bytes, int threads,
                                   std::vector<Slab>& slabs) const {
  std::vector<std::size_t> ends{0};
  while (bytes.size() - ends.back() >= sizeof(SegmentHeader)) {
    const std::uint64_t size = header_of(bytes.subspan(ends.back())).bytes(shape_.weighted);
    if (size > bytes.size() - ends.back()) break;
    ends.push_back(ends.back() + size);
  }
  const std::size_t first = slabs.size();
  slabs.resize(first + ends.size() - 1);
  parallel_for(ends.size() - 1, bytes.size() < kMiB ? 1 : threads, [&](std::size_t item, int) {
    slabs[first + item] = check(bytes.subspan(ends[item], ends[item + 1] - ends[item]));
  });
  return ends.back();
}

void SegmentDecoder::decode_all(std::span<const std::byte> bytes, int threads,
                                std::vector<Slab>& slabs) const {
  if (decode(bytes, threads, slabs) != bytes.size()) refuse("a segment has a wrong length");
}

Slab SegmentDecoder::check(std::span<const std::byte> segment) const {
  const SegmentHeader header = header_of(segment);
  if (kChecksHashes && header.hash != hash_bytes(segment.subspan(kHashBytes))) {
    refuse("wrong checksum in a stripe");
  }
  const Range sources{header.first_source, std::uint64_t{header.first_source} + header.sources};
  const Slab slab = Slab::over(segment.data() + sizeof header, sources, header.cells, header.edges,
                               shape_.weighted);
  const Range chunk = shape_.chunk(sources.begin / shape_.chunk_nodes);
  if (header.cells == 0 || slab.end_edge() != header.edges || sources.empty() ||
      sources.begin != chunk.begin || sources.end != chunk.end ||
      !all_below(slab.sources, header.edges, sources.size())) {
    refuse("a source is out of range");
  }
  const std::uint64_t stripe = tiling_.stripe_of(slab.cells.front().tile);
  Range tiles = tiling_.tiles_of(stripes_.value_or(Range{stripe, stripe + 1}));
  std::uint32_t begin = 0;
  for (const Cell& cell : slab.cells) {
    if (!tiles.contains(cell.tile) || cell.end <= begin || cell.end > header.edges ||
        !all_below(slab.destinations + begin, cell.end - begin,
                   tiling_.tiles.range(cell.tile).size())) {
      refuse("a destination is out of range");
    }
    tiles.begin = cell.tile + std::uint64_t{1};
    begin = cell.end;
  }
  return slab;
}

void SegmentDecoder::refuse(const char* what) const {
  fail<InputError>("{}: the file is damaged ({})", origin_, what);
}

}  // namespace pagerank::detail
