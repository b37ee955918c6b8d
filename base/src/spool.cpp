#include "base/src/spool.hpp"

#include <array>
#include <cstring>

namespace pagerank::detail {

void Spool::append(std::span<const std::byte> bytes) {
  constexpr std::size_t kMostResident = 64 * kKiB;
  if (resident_.size() + bytes.size() > kMostResident) flush();
  resident_.insert(resident_.end(), bytes.begin(), bytes.end());
}

void Spool::add_entry(std::uint32_t number, std::string_view text) {
  append(bytes_of(std::array{number, static_cast<std::uint32_t>(text.size())}));
  append(std::as_bytes(std::span(text)));
}

void Spool::flush() {
  if (resident_.empty()) return;
  if (!file_) file_ = File::scratch(work_dir_);
  file_->write(on_disk_, resident_);
  on_disk_ += resident_.size();
  resident_.clear();
}

void Spool::read(std::uint64_t offset, std::span<std::byte> into) const {
  const std::uint64_t from_file = Range{offset, offset + into.size()}.overlap({0, on_disk_}).size();
  if (from_file != 0) file_->read(offset, into.first(from_file));
  if (from_file == into.size()) return;
  std::memcpy(&into[from_file], &resident_[offset + from_file - on_disk_], into.size() - from_file);
}

const char* Spool::Reader::take(std::size_t bytes) {
  if (held_.size() - taken_ < bytes) {
    held_.erase(held_.begin(), held_.begin() + static_cast<std::ptrdiff_t>(taken_));
    taken_ = 0;
    const std::size_t kept = held_.size();
    const std::size_t more = std::min<std::uint64_t>(left_.size(), std::max(bytes, step_) - kept);
    held_.resize(kept + more);
    spool_->read(left_.begin, std::as_writable_bytes(std::span(held_).subspan(kept)));
    left_.begin += more;
  }
  taken_ += bytes;
  return held_.data() + taken_ - bytes;
}

bool Spool::Reader::next() {
  if (left_.empty() && taken_ == held_.size()) return false;
  std::array<std::uint32_t, 2> head{};
  std::memcpy(head.data(), take(sizeof head), sizeof head);
  number = head[0];
  text = {take(head[1]), head[1]};
  return true;
}

}  // namespace pagerank::detail
