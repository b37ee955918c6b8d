#include "graph/src/ingest/numbering.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstring>

#include "base/src/fail.hpp"
#include "base/src/parallel.hpp"
#include "graph/src/ingest/id_slice.hpp"
#include "graph/src/matrix/building/rows.hpp"

namespace pagerank::detail {
namespace {

/// Calls `visit(ids, worker)` with each block's ids, in 32 bits where they fit. With `changes`, the
/// block keeps what `visit` leaves in them.
template <class Visit>
void for_each_block(const NumberingJob& job, bool changes, Visit visit) {
  std::vector<Buffer<std::uint32_t>> narrow(job.threads);
  std::vector<std::vector<std::uint64_t>> wide(job.threads);
  parallel_for(job.blocks.size(), threads_for(job.ids / 2, job.threads),
               [&](std::size_t item, int worker) {
                 const EdgeLog::Block& block = job.blocks[item];
                 if (block.wide()) {
                   block.read_ids(wide[worker]);
                   visit(std::span(wide[worker]), worker);
                   if (changes) block.write_ids(wide[worker]);
                 } else {
                   const auto ids = block.low.read(block.id_range(), narrow[worker]);
                   visit(ids, worker);
                   if (changes) block.low.write(block.id_range().begin, ids);
                 }
               });
}

/// Replaces each id in the job's blocks by `map(id)`.
template <class Map>
void translate(const NumberingJob& job, Map map) {
  for_each_block(job, true, [&]<class Id>(std::span<Id> ids, int) {
    const Map own_map = map;  // No id can alias this copy, so it stays in registers.
    for (Id& id : ids) id = static_cast<Id>(own_map(std::uint64_t{id}));
  });
}

/// std::popcount is a library call in a build that does not assume the instruction.
constexpr std::uint64_t count_bits(std::uint64_t x) {
  x -= x >> 1 & 0x5555555555555555;
  x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
  return ((x + (x >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56;
}

/// Packs 64 bytes that are each 0 or 1.
std::uint64_t bits_of(const std::uint8_t* bytes) {
  std::uint64_t bits = 0;
  for (std::size_t first = 0; first < 64; first += 8) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, bytes + first, sizeof eight);
    bits |= eight * 0x0102040810204080 >> 56 << first;  // The product gathers them in its top byte.
  }
  return bits;
}

/// Tells whether tables with an entry for every number up to the largest id are small beside the
/// edges.
bool tables_suit(const NumberingJob& job, std::uint64_t largest) {
  return largest * std::max(job.threads, 4) <= std::min(job.ids + 64 * kKiB, job.memory / 4);
}

/// Each thread marks bytes of its own, which takes one store an id and shares no cache line. The
/// sources go first, since they often fill the whole range already.
void mark_through_bytes(const NumberingJob& job, std::uint64_t most_nodes,
                        std::span<std::uint64_t> present) {
  std::vector<Buffer<std::uint8_t>> marks(job.threads);
  for (const bool targets : {false, true}) {
    for_each_block(job, false, [&](auto ids, int worker) {
      if (marks[worker].size() == 0) std::ranges::fill(marks[worker].room(64 * present.size()), 0);
      std::uint8_t* const own = marks[worker].data();
#pragma GCC unroll 4
      for (const auto id : ids.subspan(targets ? ids.size() / 2 : 0, ids.size() / 2)) own[id] = 1;
    });
    constexpr std::size_t kWordsAtOnce = 512;
    std::atomic<std::uint64_t> marked = 0;
    parallel_for_parts({0, present.size()}, kWordsAtOnce, job.threads, [&](Range words, int) {
      std::uint64_t count = 0;
      for (std::size_t word = words.begin; word < words.end; ++word) {
        for (const Buffer<std::uint8_t>& own : marks) {
          if (own.size() != 0) present[word] |= bits_of(&own[64 * word]);
        }
        count += count_bits(present[word]);
      }
      marked += count;
    });
    if (marked == most_nodes) return;
  }
}

void mark_bits(const NumberingJob& job, std::span<std::uint64_t> present) {
  for_each_block(job, false, [words = present.data()](auto ids, int) {
    for (const std::uint64_t id : ids) {
      const std::uint64_t bit = std::uint64_t{1} << id % 64;
      const std::atomic_ref word(words[id / 64]);
      if ((word.load(std::memory_order_relaxed) & bit) == 0) word |= bit;
    }
  });
}

/// Numbers ids that are a run without a gap.
Numbering number_run(const NumberingJob& job, Range ids) {
  check_node_count(ids.size());
  if (ids.begin != 0) translate(job, [first = ids.begin](std::uint64_t id) { return id - first; });
  return {{.first = ids.begin}, ids.size()};
}

/// Numbers ids that lie close together. It keeps one bit for each id, and for each word of bits the
/// number of nodes before it.
Numbering number_dense(const NumberingJob& job, Range declared, Range all) {
  const std::uint64_t largest = all.end - 1;
  std::vector<std::uint64_t> present(largest / 64 + 1);
  for (auto id = declared.begin; id < declared.end; ++id)
    present[id / 64] |= std::uint64_t{1} << id % 64;
  tables_suit(job, largest) ? mark_through_bytes(job, all.size(), present)
                            : mark_bits(job, present);
  job.team->join(present, Team::Join::bit_or);

  Numbering result;
  std::vector<Node> before(present.size());
  for (std::size_t word = 0; word < present.size(); ++word) {
    before[word] = static_cast<Node>(result.nodes);
    result.nodes += count_bits(present[word]);
  }
  check_node_count(result.nodes);
  if (result.nodes == all.size()) return number_run(job, all);

  const auto node_of = [words = present.data(), nodes_before = before.data()](std::uint64_t id) {
    return nodes_before[id / 64] + count_bits(words[id / 64] & ((std::uint64_t{1} << id % 64) - 1));
  };
  if (tables_suit(job, largest)) {
    const Buffer<Node> nodes(all.end);
    Node next = 0;
    for (std::uint64_t id = 0; id <= largest; ++id) {
      nodes[id] = next;
      next += present[id / 64] >> id % 64 & 1;
    }
    renumber(job, nodes.span());
  } else {
    translate(job, node_of);
  }
  result.labels.first = all.begin;
  result.labels.kind = Labels::Kind::numbers;
  result.labels.values =
      Column<std::uint64_t>::create({0, result.nodes}, job.labels_on_disk, job.work_dir);
  std::vector<std::uint64_t> ids;
  for_each_part({0, present.size()}, 512, [&](Range words) {
    ids.clear();
    for (std::uint64_t word = words.begin; word < words.end; ++word) {
      for (std::uint64_t bits = present[word]; bits != 0; bits &= bits - 1) {
        ids.push_back(word * 64 + std::countr_zero(bits));
      }
    }
    result.labels.values.write(before[words.begin], ids);
  });
  return result;
}

/// All threads look for ids that are new, and one adds those. Most ids repeat, so few are left to
/// add.
void collect_ids(NumberingJob job, Range declared, IdSlice& slice) {
  std::vector<std::vector<std::uint64_t>> unknown(job.threads);
  const auto add_unknown = [&] {
    for (std::vector<std::uint64_t>& ids : unknown) {
      slice.add(ids);
      ids.clear();
    }
  };
  for_each_part(declared, 64 * kKiB, [&](Range ids) {
    for (std::uint64_t id = ids.begin; id < ids.end; ++id) unknown[0].push_back(id);
    add_unknown();
  });
  const std::span<const EdgeLog::Block> all = job.blocks;
  for_each_part({0, all.size()}, job.threads, [&](Range wave) {
    job.blocks = all.subspan(wave.begin, wave.size());
    for_each_block(job, false, [&](auto ids, int worker) {
      std::vector<std::uint64_t> own = std::move(unknown[worker]);
      slice.look_up(ids, [&own](std::uint64_t id, std::uint32_t place) {
        if (place == IdSlice::kAbsent && (own.empty() || own.back() != id)) own.push_back(id);
      });
      unknown[worker] = std::move(own);
    });
    add_unknown();
  });
}

/// Numbers ids that lie far apart, a slice at a time. An index never exceeds its id, so what one
/// slice translated lies below every later slice.
Numbering number_sparse(const NumberingJob& job, Range declared) {
  const bool in_team = job.team->size() > 1;  // In a team, half of the memory is for messages.
  const std::uint64_t most_slots = std::bit_floor(std::clamp<std::uint64_t>(
      job.memory / IdSlice::kBytesPerSlot / (in_team ? 2 : 1), 1024, 1ULL << 31));
  Numbering result;
  result.labels.kind = Labels::Kind::numbers;
  std::shared_ptr<File> spilled;
  for (std::uint64_t first = 0;;) {
    IdSlice slice(first, most_slots);
    collect_ids(job, declared, slice);
    if (in_team) slice.unite(*job.team);
    slice.sort(job.threads);
    const std::uint64_t before = result.nodes;
    result.nodes += slice.ids().size();
    check_node_count(result.nodes);
    for_each_block(job, true, [&]<class Id>(std::span<Id> ids, int) {
      slice.look_up(
          ids, [before](Id& id, std::uint32_t place) { id = static_cast<Id>(before + place); });
    });

    const bool complete = slice.last() == UINT64_MAX;
    if (!spilled && (job.labels_on_disk || !complete)) spilled = File::scratch(job.work_dir);
    const Range nodes{0, result.nodes};
    result.labels.values =
        spilled ? Column<std::uint64_t>(nodes, spilled) : Column<std::uint64_t>(nodes);
    result.labels.values.write(before, slice.ids());
    if (complete) return result;
    first = slice.last() + 1;
  }
}

}  // namespace

Numbering number_ids(const NumberingJob& job, Range declared) {
  const std::uint64_t largest = std::max(job.largest_id, declared.empty() ? 0 : declared.end - 1);
  const std::uint64_t smallest =
      std::min(job.smallest_id, declared.empty() ? UINT64_MAX : declared.begin);
  if (smallest > largest) return {};
  if (declared.contains(smallest) && declared.contains(largest)) return number_run(job, declared);
  const std::uint64_t words = largest / 64 + 1;
  const bool dense = words <= job.ids / 2 + declared.size() + 1024 && words <= job.memory / 12;
  return dense ? number_dense(job, declared, {smallest, largest + 1})
               : number_sparse(job, declared);
}

void renumber(const NumberingJob& job, std::span<const Node> nodes) {
  translate(job, [nodes](std::uint64_t id) { return nodes[id]; });
}

void check_node_count(std::uint64_t nodes) {
  if (nodes > kMaxNodes) fail<InputError>("the graph has more than {} nodes", kMaxNodes);
}

}  // namespace pagerank::detail
