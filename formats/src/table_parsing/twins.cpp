// Each name is folded to a form without the differences in question. Sorting the hashes of those
// forms brings twins together, in as many rounds as the memory requires.
#include "formats/src/table_parsing/twins.hpp"

#include <utf8proc.h>

#include <fmt/format.h>

#include "base/src/hash.hpp"
#include "base/src/parallel.hpp"
#include "base/src/radix_sort.hpp"
#include "formats/src/text/fields.hpp"

namespace pagerank::detail {
namespace {

std::string in_form(std::string_view name, int form) {
  utf8proc_uint8_t* mapped = nullptr;
  const auto size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(name.data()),
                   static_cast<utf8proc_ssize_t>(name.size()), &mapped,
                   static_cast<utf8proc_option_t>(UTF8PROC_COMPOSE | UTF8PROC_COMPAT | form));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(mapped, std::free);
  return size < 0 ? std::string(name) : std::string(mapped, mapped + size);
}

std::string_view without_padding(std::string_view name) {
  name = trim(name);
  return name.size() > 1 && name.ends_with('.') ? name.substr(0, name.size() - 1) : name;
}

void fold(std::string_view name, std::string& folded) {
  // Ordering the accents on one letter takes quadratic time.
  constexpr std::size_t kLongestNormalised = 1024;
  name = without_padding(name);
  if (name.starts_with('0') && name.find_first_not_of("0123456789") == std::string_view::npos)
    name.remove_prefix(std::min(name.find_first_not_of('0'), name.size() - 1));
  folded = name;
  unsigned char all_bits = 0;
  for (char& letter : folded) {
    all_bits |= static_cast<unsigned char>(letter);
    letter = static_cast<char>(letter + (letter >= 'A' && letter <= 'Z' ? 'a' - 'A' : 0));
  }
  if (all_bits >= 0x80 && name.size() <= kLongestNormalised)
    folded = in_form(name, UTF8PROC_CASEFOLD);
}

/// Appends a key for each name of this round: the upper half of its hash, and its node.
void add_keys(const Labels& labels, Range nodes, std::uint64_t round, std::uint64_t rounds,
              std::vector<std::uint64_t>& keys) {
  Buffer<std::uint64_t> end_scratch;
  Buffer<char> text_scratch;
  std::string folded;
  const std::uint64_t start = nodes.begin == 0 ? 0 : labels.values.get(nodes.begin - 1);
  const auto ends = labels.values.read(nodes, end_scratch);
  const char* text = labels.text.read({start, ends.back()}, text_scratch).data();
  for (std::size_t i = 0; i < ends.size(); ++i) {
    fold({text + ((i == 0 ? start : ends[i - 1]) - start), text + (ends[i] - start)}, folded);
    const std::uint64_t hash = hash_bytes(std::as_bytes(std::span(folded)));
    if (static_cast<std::uint32_t>(hash) % rounds == round)
      keys.push_back(hash >> 32 << 32 | (nodes.begin + i));
  }
}

const char* difference(const std::string& one, const std::string& other) {
  if (without_padding(one) == without_padding(other)) return "spaces or a final dot";
  if (one.starts_with('0') && one.size() != other.size()) return "leading zeros";
  return in_form(one, 0) == in_form(other, 0) ? "Unicode form" : "letter case";
}

}  // namespace

std::string warning_of_twins(const Labels& labels, std::uint64_t nodes, int most_threads,
                             std::uint64_t spare_bytes) {
  if (!labels.named()) return {};
  const auto threads = static_cast<std::uint64_t>(nodes < 4096 ? 1 : std::min(most_threads, 4));
  const std::uint64_t rounds = threads * ceil_div(nodes * 16, spare_bytes);
  struct Found {
    std::uint64_t count = 0;
    std::pair<Node, Node> first{UINT32_MAX, UINT32_MAX};
  };
  std::vector<Found> found(rounds);
  parallel_for(rounds, static_cast<int>(threads), [&](std::size_t round, int) {
    std::vector<std::uint64_t> keys;
    keys.reserve(nodes / rounds * 9 / 8);
    for_each_part({0, nodes}, 1024,
                  [&](Range part) { add_keys(labels, part, round, rounds, keys); });
    radix_sort(std::span(keys), [](std::uint64_t key) { return key; });
    std::array<std::string, 2> folded;
    for (std::size_t i = 1; i < keys.size(); ++i) {
      if (keys[i - 1] >> 32 != keys[i] >> 32) continue;
      const std::pair pair(static_cast<Node>(keys[i - 1]), static_cast<Node>(keys[i]));
      fold(labels.id(pair.first), folded[0]);
      fold(labels.id(pair.second), folded[1]);
      if (folded[0] == folded[1])
        found[round] = {found[round].count + 1, std::min(found[round].first, pair)};
    }
  });
  Found all;
  for (const Found& part : found) all = {all.count + part.count, std::min(all.first, part.first)};
  if (all.count == 0) return {};
  const std::string one = labels.id(all.first.first);
  const std::string other = labels.id(all.first.second);
  return fmt::format("{} and {} differ only in {}, and are two nodes{}", excerpt(one),
                     excerpt(other), difference(one, other),
                     all.count > 1 ? fmt::format("; such pairs: {}", all.count) : "");
}

}  // namespace pagerank::detail
