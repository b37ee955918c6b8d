// The ShareExchange passes a vector's values among the processes of a team, as the matrix's
// Exchange lays down.
#pragma once

#include <array>

#include "base/src/parallel.hpp"
#include "graph/src/matrix/matrix.hpp"

namespace pagerank::detail {

/// A Window shows the values of consecutive nodes, or in a team of consecutive slots.
template <class T>
struct Window {
  Range nodes;
  const T* values = nullptr;

  [[nodiscard]] const T* at(std::uint64_t node) const { return values + (node - nodes.begin); }
};

/// A round's ghosts travel while the round before is swept, and then the round's own shares.
template <class T>
class ShareExchange {
 public:
  explicit ShareExchange(const Matrix& matrix)
      : team_(*matrix.team),
        rounds_(matrix.sharing->exchange.rounds),
        threads_(matrix.plan.options.threads),
        packed_(matrix.sharing->exchange.most_packed),
        ghosts_{Buffer<T>(matrix.sharing->exchange.most_ghosts),
                Buffer<T>(matrix.sharing->exchange.most_ghosts)} {}

  void open(const Column<T>& own) {
    own_ = &own;
    round_ = arrived_ = 0;
    send(0);
  }

  /// Slots must be asked for in ascending order.
  Window<T> covering(std::uint64_t slot) {
    while (rounds_[round_].ghost_slots.end <= slot) ++round_;
    const Exchange::Round& round = rounds_[round_];
    const bool own = round.own_slots.contains(slot);
    await(own ? round_ : round_ + 1);
    if (own) return {round.own_slots, own_->at(round.own_nodes.begin)};
    return {round.ghost_slots, ghosts_[round_ % 2].data()};
  }

  /// The others may still need this process's part of the rounds that it did not ask for.
  void close() { await(rounds_.size()); }

 private:
  void await(std::size_t rounds) {
    while (arrived_ < rounds) {
      team_.finish_all_to_all();
      if (++arrived_ < rounds_.size()) send(arrived_);
    }
  }

  void send(std::size_t index) {
    const Exchange::Round& round = rounds_[index];
    std::shared_ptr<std::byte> sent = packed_.bytes();
    if (round.in_place) {
      sent = {own_->memory().bytes(), reinterpret_cast<std::byte*>(own_->at(round.first_sent))};
    } else {
      pack(round);
    }
    team_.start_all_to_all({sent, round.sent}, {ghosts_[index % 2].bytes(), round.received},
                           sizeof(T));
  }

  void pack(const Exchange::Round& round) const {
    constexpr std::uint64_t kLeastParallelShares = 16384;
    const int threads = round.sent.back().end < kLeastParallelShares ? 1 : threads_;
    parallel_for(round.pieces.size(), threads, [&](std::size_t item, int) {
      const Exchange::Piece piece = round.pieces[item];
      const T* values = own_->at(piece.first);
      T* packed = &packed_[piece.place];
      if (piece.offsets == nullptr) {
        std::copy_n(values, piece.count, packed);
        return;
      }
#pragma GCC unroll 4
      for (std::size_t i = 0; i < piece.count; ++i) packed[i] = values[piece.offsets[i]];
    });
  }

  Team& team_;
  const std::vector<Exchange::Round>& rounds_;
  int threads_;
  const Column<T>* own_ = nullptr;
  Buffer<T> packed_;
  std::array<Buffer<T>, 2> ghosts_;
  std::size_t round_ = 0;    // This round is being swept.
  std::size_t arrived_ = 0;  // So many rounds have arrived, and the next is under way.
};

}  // namespace pagerank::detail
