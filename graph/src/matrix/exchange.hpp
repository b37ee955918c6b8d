// An Exchange lays down which shares a process sends and receives in a sweep, and in what order.
//
// In a team a slab's sources are not nodes but slots: places in the sequence of shares that the
// process gets to see. A sweep takes that sequence in rounds. Each round has some of the process's
// own shares, and then its ghosts: those that it needs of a part of each other process's nodes.
#pragma once

#include <vector>

#include "base/src/team.hpp"
#include "pagerank/graph.hpp"

namespace pagerank::detail {

struct Exchange {
  /// A Piece is what another process needs of one chunk of this one's nodes.
  struct Piece {
    Node first;
    std::uint32_t count;
    /// The offsets count from `first`. They are null if the piece is `count` nodes in a row.
    const std::uint16_t* offsets;
    std::uint64_t place;  // The piece starts here among the shares that are sent in its round.
  };

  struct Round {
    Range own_nodes;
    Range own_slots;
    Range ghost_slots;            // The ghosts' slots follow those of the process's own shares.
    std::vector<Range> received;  // Each process sends these ghosts, counted from the first.
    std::vector<Range> sent;      // Each process is sent these shares.
    std::vector<Piece> pieces;
    /// In a round that is in place, each process needs one whole run of nodes. Nothing is packed,
    /// and `sent` counts from `first_sent`.
    bool in_place = false;
    std::uint64_t first_sent = 0;
  };

  std::vector<Round> rounds;
  std::vector<Message> lists;     // The pieces' offsets point into these messages.
  std::uint64_t most_packed = 0;  // No round packs more shares than this.
  std::uint64_t most_ghosts = 0;
};

}  // namespace pagerank::detail
