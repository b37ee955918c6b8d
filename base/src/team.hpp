// The library's view of MPI: the other processes of the job, if there are any.
#pragma once

#include <cstring>
#include <memory>
#include <span>
#include <vector>

namespace pagerank::detail {

using Message = std::vector<std::byte>;

/// The processes that share one job. All must make the same calls in the same order.
/// This class is the team of one; mpi/ derives the other.
class Team {
 public:
  struct Traffic {
    std::uint64_t bytes_sent = 0;
    double seconds = 0;
  };

  virtual ~Team() = default;
  [[nodiscard]] virtual std::size_t size() const { return 1; }
  [[nodiscard]] virtual std::size_t index() const { return 0; }
  [[nodiscard]] bool leads() const { return index() == 0; }
  /// How many of the processes run on this one's machine.
  [[nodiscard]] virtual std::size_t neighbours() const { return 1; }
  [[nodiscard]] virtual Traffic traffic() const { return {}; }

  /// Sends to process `to` while receiving from process `from`.
  virtual Message exchange(std::span<const std::byte> bytes, std::size_t /*to*/,
                           std::size_t /*from*/) {
    return {bytes.begin(), bytes.end()};
  }
  /// Starts to copy `owner`'s bytes over everyone else's.
  virtual void start_broadcast(std::span<std::byte> /*bytes*/, std::size_t /*owner*/) {}
  /// Moves started broadcasts along without waiting.
  virtual void poll() {}
  virtual void finish_broadcasts() {}

  /// Every process's values, in process order.
  template <class T>
  std::vector<T> gather_all(const std::vector<T>& mine) {
    const Message bytes = gather_bytes(std::as_bytes(std::span(mine)));
    std::vector<T> all(bytes.size() / sizeof(T));
    std::copy(bytes.begin(), bytes.end(), reinterpret_cast<std::byte*>(all.data()));
    return all;
  }

  /// Adds up in process order, so every process gets the same bits.
  template <class T>
  T sum(const T& mine) {
    T total{};
    for (const T& part : gather_all(std::vector<T>{mine})) total += part;
    return total;
  }

 protected:
  virtual Message gather_bytes(std::span<const std::byte> mine) {
    return {mine.begin(), mine.end()};
  }
};

/// The team of this process. An MPI program sets it once, before it builds any graph.
inline Team*& this_team() {
  static Team alone;
  static Team* team = &alone;
  return team;
}

}  // namespace pagerank::detail
