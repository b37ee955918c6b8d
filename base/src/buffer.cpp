#include "base/src/buffer.hpp"

#include <pthread.h>
#include <sys/mman.h>

#include <atomic>
#include <cstdint>
#include <new>

#include "base/src/range.hpp"
#include "base/src/system/system.hpp"
#include "base/src/warm_heap.hpp"

#if defined(__SANITIZE_ADDRESS__)
#define PAGERANK_ASAN
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define PAGERANK_ASAN
#endif
#endif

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
  os::prefer_huge_pages({aligned, bytes / kHugePage * kHugePage});
  return {aligned, [base, mapped](std::byte*) { munmap(base, mapped); }};
}

std::atomic<bool> keeps_pages = false;
std::atomic<WarmHeap*> existing_heap = nullptr;

/// The heap is never destroyed, since buffers may outlive main().
WarmHeap& warm_heap() {
  static WarmHeap* const heap = [] {
    static const auto* const memory = new std::shared_ptr(map_huge_pages(kMostKeptBytes));
    existing_heap = new WarmHeap({memory->get(), kMostKeptBytes});
    const auto unlock = [] { existing_heap.load()->mutex.unlock(); };
    pthread_atfork([] { existing_heap.load()->mutex.lock(); }, unlock, unlock);
    return existing_heap.load();
  }();
  return *heap;
}

void release_kept_pages() {
  if (WarmHeap* heap = existing_heap) heap->release_free_pages();
}

}  // namespace

void keep_freed_pages(bool keep) {
#ifdef PAGERANK_ASAN  // AddressSanitizer must see every buffer come and go.
  keep = false;
#endif
  if (keeps_pages.exchange(keep) && !keep) release_kept_pages();
}

std::shared_ptr<std::byte> allocate(std::size_t bytes) {
  constexpr std::size_t kLeastKeptBytes = 8 * kKiB;  // The C library keeps smaller ones itself.
  if (bytes >= kLeastKeptBytes && keeps_pages) {
    const auto give_back = [bytes](std::byte* freed) {
      warm_heap().give_back(freed, bytes + 2);
      if (!keeps_pages) release_kept_pages();
    };
    if (std::byte* place = warm_heap().take(bytes + 2)) return {place, give_back};
    // The job has outgrown the heap, whose idle pages would only add to its peak.
    if (bytes >= kHugePage) release_kept_pages();
  }
  if (bytes >= kHugePage) return map_huge_pages(bytes);
#ifdef PAGERANK_ASAN  // ASan finds an overrun only where no slack follows.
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
  release_kept_pages();
  os::trim_heap();
}

std::shared_ptr<std::byte> Arena::take_shared(std::size_t bytes, bool kept) {
  const std::size_t padded = round_up(bytes, kCacheLine);
  const std::lock_guard lock(mutex_);
  if (!block_ || padded > free_.size()) {
    const std::size_t size = std::max(padded, block_bytes_);
    block_ = allocate(size);
    free_ = {block_.get(), size};
  }
  if (kept && (kept_blocks_.empty() || kept_blocks_.back() != block_))
    kept_blocks_.push_back(block_);
  std::byte* taken = free_.data();
  free_ = free_.subspan(padded);
  return {block_, taken};
}

}  // namespace pagerank::detail
