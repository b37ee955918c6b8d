// The library sees MPI only as a Team, which stands for the processes of the job.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/src/buffer.hpp"
#include "base/src/range.hpp"

namespace pagerank::detail {

using Message = std::vector<std::byte>;

/// Views a message as an array of items, which must need no more alignment than the heap gives.
template <class T>
std::span<const T> items_in(const Message& message) {
  return {reinterpret_cast<const T*>(message.data()), message.size() / sizeof(T)};
}

/// Parcels are the items that go to each process, or come from each.
struct Parcels {
  /// The memory is shared, because an error may end its owner while items are still on their way.
  std::shared_ptr<std::byte> memory;
  /// Each process has a range of items. None may end beyond kMostParcelItems.
  std::span<const Range> parts;
};

constexpr std::uint64_t kMostParcelItems = INT32_MAX;

/// A Team is the processes that share one job. All must make the same calls in the same order. This
/// class is the team of one, and mpi/ derives the team of several.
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
  /// Tells how many of the processes run on this one's machine, and so share its memory.
  [[nodiscard]] virtual std::size_t on_this_machine() const { return 1; }
  /// Tells how many of the processes on this machine may run on this one's cores.
  [[nodiscard]] virtual std::size_t on_these_cores() const { return 1; }
  /// Tells whether its processes may run threads beside the one that calls the team.
  [[nodiscard]] virtual bool allows_threads() const { return true; }
  [[nodiscard]] virtual Traffic traffic() const { return {}; }

  /// Sends to process `to` while receiving from process `from`.
  virtual Message exchange(std::span<const std::byte> bytes, std::size_t /*to*/,
                           std::size_t /*from*/) {
    return {bytes.begin(), bytes.end()};
  }

  /// Sends each process `message_for(to)`, and calls `take(from, message)` for what each sends
  /// here. Only one message each way is in memory at a time.
  template <class MessageFor, class Take>
  void exchange_with_each(MessageFor&& message_for, Take&& take) {
    for (std::size_t step = 0; step < size(); ++step) {
      const std::size_t to = (index() + step) % size();
      const std::size_t from = (index() + size() - step) % size();
      auto sent = message_for(to);
      if constexpr (std::is_same_v<decltype(sent), Message>) {
        if (step == 0) {  // A process need not copy what it sends to itself.
          take(from, std::move(sent));
          continue;
        }
      }
      take(from, exchange(std::as_bytes(std::span(sent)), to, from));
    }
  }

  /// Starts sending every process its parcel. Only one such transfer may be under way at a time,
  /// and a team of one has no use for it.
  virtual void start_all_to_all(const Parcels& /*sent*/, const Parcels& /*received*/,
                                std::size_t /*item_bytes*/) {}
  /// Moves the all-to-all transfer along without waiting for it.
  virtual void poll() {}
  virtual void finish_all_to_all() {}

  /// Returns every process's values, in process order.
  template <class T>
  std::vector<T> gather_all(const std::vector<T>& mine) {
    return copy_of<T>(gather_bytes(std::as_bytes(std::span(mine))));
  }

  /// Returns one value from every process, in process order.
  template <class T>
  std::vector<T> gather_one(const T& mine) {
    return copy_of<T>(gather_equal_bytes(bytes_of(mine)));
  }

  /// Adds up in process order, so every process gets the same bits.
  template <class T>
  T sum(const T& mine) {
    T total{};
    for (const T& part : gather_one(mine)) total += part;
    return total;
  }

  template <class T>
  T largest(const T& mine) {
    return std::ranges::max(gather_one(mine));
  }
  template <class T>
  T smallest(const T& mine) {
    return std::ranges::min(gather_one(mine));
  }
  bool any(bool mine) { return largest(mine ? 1 : 0) != 0; }

  /// join() combines each word with those in the same place of the other processes, by adding them
  /// or by a bitwise or.
  enum class Join { add, bit_or };
  virtual void join(std::span<std::uint64_t> /*words*/, Join /*how*/) {}

 protected:
  virtual Message gather_bytes(std::span<const std::byte> mine) {
    return {mine.begin(), mine.end()};
  }
  /// Gathers more quickly than gather_bytes(), if every process gives the same small number of
  /// bytes.
  virtual Message gather_equal_bytes(std::span<const std::byte> mine) {
    return {mine.begin(), mine.end()};
  }

 private:
  template <class T>
  static std::vector<T> copy_of(const Message& bytes) {
    std::vector<T> values(bytes.size() / sizeof(T));
    std::copy(bytes.begin(), bytes.end(), reinterpret_cast<std::byte*>(values.data()));
    return values;
  }
};

/// The team of one serves for work that each process does by itself.
inline Team& team_of_one() {
  static Team alone;
  return alone;
}

/// Returns the team of this process. An MPI program sets it once, before it builds any graph.
inline Team*& this_team() {
  static Team* team = &team_of_one();
  return team;
}

}  // namespace pagerank::detail
