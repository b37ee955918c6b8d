#pragma once

#include <mpi.h>

#include <map>
#include <vector>

#include "base/src/team.hpp"

namespace pagerank::detail {

/// An MpiTeam is the processes of MPI_COMM_WORLD. Only the thread that made it may use it.
class MpiTeam : public Team {
 public:
  /// MPI counts are ints, so anything longer than `largest_message` bytes goes in parts.
  explicit MpiTeam(std::size_t largest_message = std::size_t{1} << 30);

  [[nodiscard]] std::size_t size() const override { return size_; }
  [[nodiscard]] std::size_t index() const override { return index_; }
  [[nodiscard]] std::size_t on_this_machine() const override { return neighbours_.on_machine; }
  [[nodiscard]] std::size_t on_these_cores() const override { return neighbours_.on_cores; }
  [[nodiscard]] bool allows_threads() const override { return allows_threads_; }
  [[nodiscard]] Traffic traffic() const override { return traffic_; }

  Message exchange(std::span<const std::byte> bytes, std::size_t to, std::size_t from) override;
  void start_all_to_all(const Parcels& sent, const Parcels& received,
                        std::size_t item_bytes) override;
  void poll() override;
  void finish_all_to_all() override;
  void join(std::span<std::uint64_t> words, Join how) override;
  /// Call free_types() before MPI_Finalize. The team must outlive MPI_Finalize, since a failure may
  /// have left a transfer under way in the team's memory.
  void free_types();

 private:
  class Stopwatch;

  struct Neighbours {
    std::size_t on_machine;
    std::size_t on_cores;
  };

  /// A Side holds Parcels in the form that MPI wants. MPI reads its arrays until the transfer ends.
  struct Side {
    Side() = default;
    explicit Side(const Parcels& parcels);

    std::shared_ptr<std::byte> memory;
    std::vector<int> counts;
    std::vector<int> offsets;
  };

  static Neighbours count_neighbours();
  Message gather_bytes(std::span<const std::byte> mine) override;
  Message gather_equal_bytes(std::span<const std::byte> mine) override;
  MPI_Datatype type_of(std::size_t item_bytes);

  std::size_t largest_message_;
  std::size_t size_ = 1;
  std::size_t index_ = 0;
  bool allows_threads_ = true;
  Neighbours neighbours_;
  std::map<std::size_t, MPI_Datatype> item_types_;
  Side sent_;
  Side received_;
  /// all_to_all_ is empty, or holds the one transfer that is under way.
  std::vector<MPI_Request> all_to_all_;
  Traffic traffic_;
};

}  // namespace pagerank::detail
