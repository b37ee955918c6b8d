// The footprint is how much memory a plan would take, so that the planner can keep to a cap.
#pragma once

#include "graph/src/matrix/exchange.hpp"
#include "graph/src/matrix/planning/plan.hpp"

namespace pagerank::detail {

constexpr std::uint64_t kRankBytes = sizeof(double);  // Single precision only needs less.

/// A thread holds so many nodes at once of each vector that is on disk.
constexpr std::uint64_t kFinishedAtOnce = 8192;

/// Tells how many shares a process of a team should send, and receive, in one round of the
/// exchange.
std::uint64_t ghosts_a_round(const Job& job, std::uint64_t spare_bytes);
/// Returns the bytes of the exchange's lists, and of the buffers that a solve takes for it.
std::uint64_t bytes_of_exchange(const Exchange& exchange);

/// A Footprint is the least memory that a layout needs, in bytes, to build and to solve.
struct Footprint {
  Footprint(const Job& job, const Plan& plan);

  std::uint64_t build = 0;  // Building and solving take so much on one thread.
  std::uint64_t solve = 0;
  std::uint64_t worker = 0;       // Each further thread that builds adds this.
  std::uint64_t thread = 0;       // Each further thread that solves adds this.
  std::uint64_t least_io = 0;     // No fewer bytes of the matrix can be read at once.
  std::uint64_t io_overhead = 1;  // Each byte that is read takes so many in memory.

 private:
  void add_team(const Job& job, const Plan& plan, std::uint64_t kept, std::uint64_t chunk_bytes);
};

}  // namespace pagerank::detail
