#include "base/src/paged.hpp"

#include <cstring>

#include "base/src/fail.hpp"
#include "base/src/hash.hpp"

namespace pagerank::detail {
namespace {

static_assert(std::endian::native == std::endian::little, "stored formats are little-endian");

constexpr std::uint64_t kPage = 4096;
constexpr std::uint64_t kPayload = kPage - sizeof(std::uint64_t);
constexpr std::uint64_t kPagesAtOnce = 64;

}  // namespace

std::uint64_t paged_size(std::uint64_t payload_bytes) {
  return payload_bytes + ceil_div(payload_bytes, kPayload) * (kPage - kPayload);
}

void PagedWriter::append(std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const auto part = bytes.first(
        std::min<std::uint64_t>(bytes.size(), page_start_ + kPayload - pending_.size()));
    pending_.insert(pending_.end(), part.begin(), part.end());
    bytes = bytes.subspan(part.size());
    if (pending_.size() == page_start_ + kPayload) seal_page();
    if (pending_.size() == kPagesAtOnce * kPage) flush();
  }
}

std::uint64_t PagedWriter::finish() {
  if (pending_.size() > page_start_) seal_page();
  flush();
  return offset_;
}

void PagedWriter::seal_page() {
  // Seeding with the position also catches a sound page in the wrong place.
  const std::uint64_t hash =
      hash_bytes(std::span(pending_).subspan(page_start_), offset_ + page_start_);
  pending_.resize(pending_.size() + sizeof hash);
  std::memcpy(&pending_[pending_.size() - sizeof hash], &hash, sizeof hash);
  page_start_ = pending_.size();
}

void PagedWriter::flush() {
  file_.write(offset_, pending_);
  offset_ += pending_.size();
  pending_.clear();
  page_start_ = 0;
}

void PagedSection::read(std::uint64_t offset, std::span<std::byte> into) const {
  if (offset > payload_bytes_ || into.size() > payload_bytes_ - offset) {
    fail<InputError>("{}: the file is damaged (an offset is out of range)", file_->name());
  }
  const Range wanted{offset, offset + into.size()};
  Buffer<std::byte> scratch;
  for_each_part({offset / kPayload, ceil_div(wanted.end, kPayload)}, kPagesAtOnce, [&](Range run) {
    const std::uint64_t start = run.begin * kPage;
    const auto raw = scratch.room(std::min(run.end * kPage, paged_size(payload_bytes_)) - start);
    file_->read(offset_ + start, raw);
    for (std::uint64_t page = run.begin; page < run.end; ++page) {
      const Range held{page * kPayload, std::min((page + 1) * kPayload, payload_bytes_)};
      const auto payload = raw.subspan(page * kPage - start, held.size());
      std::uint64_t hash = 0;
      std::memcpy(&hash, payload.data() + payload.size(), sizeof hash);
      if (kChecksHashes && hash != hash_bytes(payload, offset_ + page * kPage)) {
        fail<InputError>("{}: the file is damaged (wrong checksum at byte {})", file_->name(),
                         offset_ + page * kPage);
      }
      const Range part = held.overlap(wanted);
      std::copy_n(payload.data() + (part.begin - held.begin), part.size(),
                  into.data() + (part.begin - offset));
    }
  });
}

}  // namespace pagerank::detail
