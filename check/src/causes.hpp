// A cause is a known reason why a program's ranks differ from ours, with advice for its author.
#pragma once

#include <bitset>

#include "pagerank/check.hpp"

namespace pagerank::detail {

/// Each fault is a row of the table of causes. A convention that can differ in either direction has
/// two.
enum class Fault : std::uint8_t {
  reversed,
  made_undirected,
  kept_directed,
  weights_ignored,
  weights_used,
  duplicates_merged,
  duplicates_counted,
  beta,
  dead_ends_leak,
  dead_ends_loop,
  unused_ids,
  scaled_to_n,
  steps,
  factor,
};

using Faults = std::bitset<static_cast<std::size_t>(Fault::factor) + 1>;

inline Faults only(Fault fault) { return Faults().set(static_cast<std::size_t>(fault)); }
inline bool has(Faults faults, Fault fault) { return faults[static_cast<std::size_t>(fault)]; }

/// Some causes come with a number, which their message states.
struct FaultValues {
  double beta = 0;
  std::uint64_t counted_nodes = 0;
  std::uint64_t steps = 0;
  double factor = 0;
};

std::vector<Cause> causes_of(Faults faults, const FaultValues& values, const CheckOptions& options);

}  // namespace pagerank::detail
