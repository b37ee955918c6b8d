#include "solver/src/node_values.hpp"

#include <algorithm>
#include <cmath>

#include "base/src/compensated_sum.hpp"
#include "base/src/fail.hpp"

namespace pagerank::detail {
namespace {

template <class Total>
void sort_and_divide(NodeValues& values, Total total) {
  if (!std::is_sorted(values.begin(), values.end())) std::sort(values.begin(), values.end());
  std::size_t kept = 0;
  for (const auto& [node, value] : values) {
    const auto part = static_cast<double>(value / total);
    if (kept != 0 && values[kept - 1].first == node) {
      values[kept - 1].second += part;
    } else {
      values[kept++] = {node, part};
    }
  }
  values.resize(kept);
}

}  // namespace

void scale_to_one(NodeValues& values, std::uint64_t nodes, const char* what) {
  if (values.empty()) return;
  CompensatedSum total;
  std::uint64_t next = 0;
  bool ascend = true;
  for (const auto& [node, value] : values) {
    if (node >= nodes) fail<OptionError>("{}: there is no node {}", what, node);
    if (!std::isfinite(value) || value < 0)
      fail<OptionError>("{}: node {} has {}", what, node, value);
    total += value;
    ascend = ascend && node >= next;
    next = std::uint64_t{node} + 1;
  }
  if (ascend && std::abs(total.value() - 1) < 1e-15)
    return;  // An earlier solve's ranks are sorted and scaled already.
  if (total.value() == 0) fail<OptionError>("{}: all values are zero", what);
  if (std::isfinite(total.value())) return sort_and_divide(values, total.value());
  for (auto& entry : values) entry.second *= 0x1p-64;
  scale_to_one(values, nodes, what);
}

bool is_seed(Node node, const NodeValues& seeds) {
  const auto seed = std::ranges::lower_bound(seeds, node, {}, &NodeValues::value_type::first);
  return seed != seeds.end() && seed->first == node && seed->second != 0;
}

void normalise(SolveOptions& options, std::uint64_t nodes) {
  scale_to_one(options.personalization, nodes, "personalization");
  scale_to_one(options.start, nodes, "start");
  scale_to_one(options.dangling, nodes, "dangling");
}

void normalise_in_long_double(SolveOptions& options) {
  for (NodeValues* values : {&options.personalization, &options.start, &options.dangling}) {
    long double total = 0;
    for (const auto& entry : *values) total += entry.second;
    sort_and_divide(*values, total);
  }
}

}  // namespace pagerank::detail
