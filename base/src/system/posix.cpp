// Plain POSIX and standard C++ stand in here for what Linux does better.
#include <sys/mman.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdlib>
#ifdef __APPLE__
#include <xlocale.h>
#endif

#include "base/src/system/system.hpp"

namespace pagerank::detail::os {

std::vector<std::uint64_t> affinity_mask() { return {}; }
std::optional<std::uint64_t> core_quota() { return std::nullopt; }

bool is_in_ram(int) { return false; }
bool is_in_ram(const std::string&) { return false; }
int open_unnamed(const std::string&, unsigned) { return -1; }
bool can_name_later() { return false; }

bool give_name(int, const std::string&) {
  errno = ENOTSUP;
  return false;
}

bool names_descriptor(const std::string& path) { return path.starts_with("/dev/fd/"); }

void prefer_huge_pages(std::span<std::byte>) {}

void discard_pages(std::span<std::byte> memory) {
  // posix_madvise() must keep the content, so fresh pages are mapped over the old ones.
  mmap(memory.data(), memory.size(), PROT_READ | PROT_WRITE,
       MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
}

void trim_heap() {}
void keep_heap_small() {}

void adopt_orphans() {}
std::vector<int> children() { return {}; }

void sleep_on(WaitWord& word, std::uint32_t expected, std::uint32_t) { word.wait(expected); }
void wake(WaitWord& word, std::uint32_t) { word.notify_all(); }

std::from_chars_result read_double(const char* first, const char* last, double& value) {
  // strtod() would also take blanks, a plus sign and hexadecimal numbers.
  const std::string text(first, std::find_if(first, last, [](unsigned char letter) {
                           const bool belongs = std::isalnum(letter) != 0 || letter == '.' ||
                                                letter == '-' || letter == '+';
                           return !belongs || letter == 'x' || letter == 'X';
                         }));
  static const locale_t with_point = newlocale(LC_ALL_MASK, "C", locale_t{});
  const locale_t before = uselocale(with_point);
  char* end = nullptr;
  errno = 0;
  const double read = std::strtod(text.c_str(), &end);
  const bool out_of_range = errno == ERANGE && (read == 0 || std::isinf(read));
  uselocale(before);
  if (end == text.c_str() || text[0] == '+') return {first, std::errc::invalid_argument};
  if (!out_of_range) value = read;
  return {first + (end - text.c_str()),
          out_of_range ? std::errc::result_out_of_range : std::errc()};
}

}  // namespace pagerank::detail::os
