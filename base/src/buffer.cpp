#include "base/src/buffer.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdint>
#include <new>

#include "base/src/range.hpp"

namespace pagerank::detail {
namespace {

std::byte* aligned_up(std::byte* base, std::size_t alignment) {
  const auto address = reinterpret_cast<std::uintptr_t>(base);
  return base + (round_up(address, alignment) - address);
}

std::shared_ptr<std::byte> map_huge_pages(std::size_t bytes) {
  const std::size_t mapped = bytes + kHugePage;
  void* base = mmap(nullptr, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (base == MAP_FAILED) throw std::bad_alloc();
  std::byte* aligned = aligned_up(static_cast<std::byte*>(base), kHugePage);
  // Whole pages only, so that the tail never makes more memory resident than was asked for.
  madvise(aligned, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  return {aligned, [base, mapped](std::byte*) { munmap(base, mapped); }};
}

}  // namespace

std::shared_ptr<std::byte> allocate(std::size_t bytes) {
  if (bytes >= kHugePage) return map_huge_pages(bytes);
#ifdef __SANITIZE_ADDRESS__  // It finds an overrun only where no slack follows.
  constexpr std::align_val_t kAlignment{kCacheLine};
  return {static_cast<std::byte*>(::operator new(bytes + 2, kAlignment)),
          [](std::byte* memory) { ::operator delete(memory, kAlignment); }};
#else
  // glibc does not reuse a freed aligned block for another of its size, so solve after solve would
  // grow the heap.
  auto* base = static_cast<std::byte*>(::operator new(bytes + 2 + kCacheLine));
  return {aligned_up(base, kCacheLine), [base](std::byte*) { ::operator delete(base); }};
#endif
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

std::shared_ptr<std::byte> Arena::take_shared(std::size_t bytes) {
  const std::size_t padded = round_up(bytes, kCacheLine);
  const std::lock_guard lock(mutex_);
  if (blocks_.empty() || padded > free_.size()) {
    const std::size_t size = std::max(padded, block_bytes_);
    free_ = {blocks_.emplace_back(allocate(size)).get(), size};
  }
  std::byte* taken = free_.data();
  free_ = free_.subspan(padded);
  return {blocks_.back(), taken};
}

}  // namespace pagerank::detail
