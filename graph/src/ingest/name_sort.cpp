// Comparing two names would miss the cache twice, only to read what they have in common. So a group
// of names skips its common start, copies the next four letters beside each pointer and is sorted
// by those. Names that still tie form the next groups.
#include "graph/src/ingest/name_sort.hpp"

#include <algorithm>
#include <vector>

#include "base/src/parallel.hpp"
#include "base/src/radix_sort.hpp"

namespace pagerank::detail {
namespace {

/// The names of a group agree in their first `depth` letters.
struct NameGroup {
  std::span<StoredName> names;
  std::size_t depth;
};

template <class Visit>
void for_each_rest(NameGroup group, Visit visit) {
  constexpr std::size_t kAhead = 16;
  for (std::size_t i = 0; i < group.names.size(); ++i) {
    if (i + kAhead < group.names.size()) group.names[i + kAhead].prefetch(group.depth);
    if (!visit(group.names[i], group.names[i].text().substr(group.depth))) return;
  }
}

/// Sorts the group by its next letters, and calls `later` with each group of ties.
template <class Later>
void split_group(NameGroup group, Later later) {
  constexpr std::size_t kMostSkipped = 256;
  std::string_view common = group.names[0].text().substr(group.depth, kMostSkipped);
  for_each_rest(group, [&](const StoredName&, std::string_view rest) {
    if (!rest.starts_with(common))
      common = common.substr(0, std::ranges::mismatch(common, rest).in1 - common.begin());
    return !common.empty();
  });
  group.depth += common.size();
  for_each_rest(group, [](StoredName& name, std::string_view rest) {
    name.key = 0;
    for (std::size_t i = 0; i < sizeof name.key; ++i)
      name.key = name.key << 8 | (i < rest.size() ? static_cast<unsigned char>(rest[i]) : 0U);
    return true;
  });
  const std::span names = group.names;
  radix_sort(names, [](const StoredName& name) { return name.key; });
  for (std::size_t first = 0, end = 0; first < names.size(); first = end) {
    while (end < names.size() && names[end].key == names[first].key) ++end;
    if (end - first > 1) later(NameGroup{names.subspan(first, end - first), group.depth + 4});
  }
}

/// Splits groups until none has more than `small` names, and returns those that are left.
std::vector<NameGroup> split_down_to(NameGroup whole, std::size_t small) {
  std::vector<NameGroup> left;
  for (std::vector open{whole}; !open.empty();) {
    const NameGroup group = open.back();
    open.pop_back();
    split_group(group,
                [&](NameGroup ties) { (ties.names.size() > small ? open : left).push_back(ties); });
  }
  return left;
}

}  // namespace

void sort_names(std::span<StoredName> names, int threads) {
  if (names.size() < 2) return;
  const std::vector<NameGroup> groups = split_down_to({names, 0}, names.size() / 8 / threads);
  parallel_for(groups.size(), threads,
               [&](std::size_t group, int) { split_down_to(groups[group], 1); });
}

}  // namespace pagerank::detail
