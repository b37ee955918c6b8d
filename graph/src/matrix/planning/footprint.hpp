// How much memory a plan would take, so that the planner can keep to a cap.
#pragma once

#include "graph/src/matrix/exchange.hpp"
#include "graph/src/matrix/planning/plan.hpp"

namespace pagerank::detail {

constexpr std::uint64_t kRankBytes = sizeof(double);  // Single precision only needs less.

/// This says how many nodes of each vector on disk a thread holds.
constexpr std::uint64_t kFinishedAtOnce = 8192;

/// Tells how many shares a process of a team should send, and receive, in one round of the
/// exchange.
std::uint64_t ghosts_a_round(const Job& job, std::uint64_t spare_bytes);
/// Returns the bytes of the exchange's lists, and of the buffers that a solve takes for it.
std::uint64_t bytes_of_exchange(const Exchange& exchange);

/// The least memory that a layout needs, in bytes, in its two phases.
struct Footprint {
  Footprint(const Job& job, const Plan& plan);

  std::uint64_t build = 0;  // Building and solving take so much on one thread.
  std::uint64_t solve = 0;
  std::uint64_t worker = 0;       // Each further thread that builds adds this.
  std::uint64_t thread = 0;       // Each further thread that solves adds this.
  std::uint64_t least_io = 0;     // The smallest piece of the matrix that can be read at once.
  std::uint64_t io_overhead = 1;  // Resident bytes for each byte read.

 private:
  void add_team(const Job& job, const Plan& plan, std::uint64_t kept, std::uint64_t chunk_bytes);
};

}  // namespace pagerank::detail
