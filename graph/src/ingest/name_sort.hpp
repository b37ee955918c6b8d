#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

namespace pagerank::detail {

/// A StoredName refers to a name without zero bytes, whose length and letters lie elsewhere.
struct StoredName {
  const char* letters;  // Four bytes of length stand before the letters.
  /// The key is the name's hash in a table, and four of its letters while names are sorted.
  std::uint32_t key;
  std::uint32_t id;

  static std::size_t bytes_for(std::string_view name) { return sizeof key + name.size(); }
  static const char* write(std::string_view name, std::byte* place) {
    const auto length = static_cast<std::uint32_t>(name.size());
    std::memcpy(place, &length, sizeof length);
    std::memcpy(place + sizeof length, name.data(), length);
    return reinterpret_cast<const char*>(place);
  }
  /// Prefetches the length, and the letter at this place.
  [[gnu::always_inline]] void prefetch(std::size_t place) const {
    __builtin_prefetch(letters);
    __builtin_prefetch(letters + sizeof key + place);
  }
  [[nodiscard]] std::string_view text() const {
    std::uint32_t length = 0;
    std::memcpy(&length, letters, sizeof length);
    return {letters + sizeof length, length};
  }
};

/// Sorts by the names' bytes. The names must differ.
void sort_names(std::span<StoredName> names, int threads);

}  // namespace pagerank::detail
