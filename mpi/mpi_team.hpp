#pragma once

#include <mpi.h>

#include <vector>

#include "base/src/team.hpp"

namespace pagerank::detail {

/// The processes of MPI_COMM_WORLD. Only the thread that made it may use it.
class MpiTeam : public Team {
 public:
  /// MPI counts are ints, so anything longer than `largest_message` bytes goes in parts.
  explicit MpiTeam(std::size_t largest_message = std::size_t{1} << 30);

  [[nodiscard]] std::size_t size() const override { return size_; }
  [[nodiscard]] std::size_t index() const override { return index_; }
  [[nodiscard]] std::size_t neighbours() const override { return neighbours_; }
  [[nodiscard]] Traffic traffic() const override { return traffic_; }

  Message exchange(std::span<const std::byte> bytes, std::size_t to, std::size_t from) override;
  void start_broadcast(std::span<std::byte> bytes, std::size_t owner) override;
  void poll() override;
  void finish_broadcasts() override;

 private:
  class Stopwatch;

  Message gather_bytes(std::span<const std::byte> mine) override;
  void broadcast(std::span<std::byte> bytes, std::size_t owner, std::vector<MPI_Request>& requests);

  std::size_t largest_message_;
  std::size_t size_ = 1;
  std::size_t index_ = 0;
  std::size_t neighbours_ = 1;
  std::vector<MPI_Request> broadcasts_;
  Traffic traffic_;
};

}  // namespace pagerank::detail
