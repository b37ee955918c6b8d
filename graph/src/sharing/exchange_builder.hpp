// The ExchangeBuilder works out the exchange: each process tells each other one which of its
// sources it needs.
#pragma once

#include "graph/src/matrix/exchange.hpp"
#include "graph/src/matrix/planning/plan.hpp"
#include "graph/src/sharing/needs.hpp"

namespace pagerank::detail {

class ExchangeBuilder {
 public:
  ExchangeBuilder(const Owners& owners, const Plan& plan);

  /// Takes whole chunks of this process's edges, in the order of their sources, and renumbers the
  /// sources of those that are not all its own.
  void add(std::span<Slab> slabs);
  /// Every process of the team calls it, after it has added all of its edges.
  Exchange finish(Team& team);

  /// After finish(), these are the slots of each chunk.
  [[nodiscard]] const std::vector<Range>& slots() const { return slots_; }

 private:
  /// In a message, a request is followed by its offsets, if it has any.
  struct Request {
    Node first;
    std::uint32_t count;
    std::uint32_t listed;
  };

  Message requests_to(std::size_t owner);
  static std::vector<Exchange::Piece> pieces_in(const Message& requests);
  [[nodiscard]] std::uint64_t count_rounds(std::uint64_t wanted) const;
  [[nodiscard]] std::uint64_t round_of(std::uint64_t node, std::uint64_t rounds) const;
  void number_slots(Exchange& exchange);

  const Owners& owners_;
  const Plan& plan_;
  std::vector<Renumberer> renumberers_;
  std::vector<std::vector<Need>> needs_;  // Each chunk has its own list of needs.
  std::vector<Range> slots_;
};

}  // namespace pagerank::detail
