#include "graph/src/ingest/numbering.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <chrono>

#include "base/src/fail.hpp"
#include "base/src/hash.hpp"
#include "base/src/parallel.hpp"

namespace pagerank::detail {
namespace {

/// Calls `visit(ids)` with each block's, in 32 bits where they fit. With `changes`, keeps what it
/// leaves there.
template <class Visit>
void for_each_block(const NumberingJob& job, int threads, bool changes, Visit visit) {
  std::vector<Buffer<std::uint32_t>> narrow(threads);
  std::vector<std::vector<std::uint64_t>> wide(threads);
  parallel_for(job.blocks.size(), threads, [&](std::size_t item, int worker) {
    const EdgeLog::Block& block = job.blocks[item];
    if (block.wide()) {
      block.read_ids(wide[worker]);
      visit(std::span(wide[worker]));
      if (changes) block.write_ids(wide[worker]);
    } else {
      const auto ids = block.low.read(block.id_range(), narrow[worker]);
      visit(ids);
      if (changes) block.low.write(block.id_range().begin, ids);
    }
  });
}

template <class Visit>
void for_each_id(const NumberingJob& job, int threads, Visit visit) {
  for_each_block(job, threads, false, [&](auto ids) {
    for (const std::uint64_t id : ids) visit(id);
  });
}

/// `map` gives a node's index, or the id itself.
template <class Map>
void translate(const NumberingJob& job, Map map) {
  for_each_block(job, job.threads, true, [&]<class Id>(std::span<Id> ids) {
    for (Id& id : ids) id = static_cast<Id>(map(std::uint64_t{id}));
  });
}

/// std::popcount is a library call in a build that does not assume the instruction.
constexpr std::uint64_t count_bits(std::uint64_t x) {
  x -= x >> 1 & 0x5555555555555555;
  x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
  return ((x + (x >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56;
}

/// One bit an id, and for each word of bits the number of nodes before it.
Numbering number_dense(const NumberingJob& job, Range declared, std::uint64_t largest) {
  std::vector<std::uint64_t> present(largest / 64 + 1);
  const auto mark = [words = present.data()](std::uint64_t id) {
    const std::uint64_t bit = std::uint64_t{1} << id % 64;
    const std::atomic_ref word(words[id / 64]);
    if ((word.load(std::memory_order_relaxed) & bit) == 0) word |= bit;
  };
  for (std::uint64_t id = declared.begin; id < declared.end; ++id) mark(id);
  for_each_id(job, job.threads, mark);
  job.team->join(present, Team::Join::bit_or);

  Numbering result;
  std::vector<Node> before(present.size());
  for (std::size_t word = 0; word < present.size(); ++word) {
    if (result.nodes == 0) result.labels.first = word * 64 + std::countr_zero(present[word]);
    before[word] = static_cast<Node>(result.nodes);
    result.nodes += std::popcount(present[word]);
  }
  check_node_count(result.nodes);
  const std::uint64_t first = result.labels.first;
  if (result.nodes == 0 || first + result.nodes - 1 == largest) {
    if (first != 0) translate(job, [first](std::uint64_t id) { return id - first; });
    return result;
  }

  translate(job, [&](std::uint64_t id) {
    const std::uint64_t word = present[id / 64];
    return before[id / 64] + count_bits(word & ((std::uint64_t{1} << id % 64) - 1));
  });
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

/// The smallest distinct ids from `first` on, as many as memory holds, in a hash table.
class IdSlice {
 public:
  static constexpr std::uint64_t kBytesPerSlot = 16;

  IdSlice(std::uint64_t first, std::uint64_t most_slots) : first_(first), most_slots_(most_slots) {
    index(1024);
  }

  void add(std::uint64_t id) {
    if (!covers(id)) return;
    std::uint32_t& slot = slots_[slot_of(id)];
    if (slot != kFree) return;
    slot = static_cast<std::uint32_t>(ids_.size());
    ids_.push_back(id);
    if (2 * ids_.size() < slots_.size()) return;
    if (slots_.size() < most_slots_) return index(2 * slots_.size());
    const auto kept = ids_.begin() + static_cast<std::ptrdiff_t>(ids_.size() / 4 * 3);
    std::nth_element(ids_.begin(), kept, ids_.end());
    last_ = *kept;
    ids_.erase(kept + 1, ids_.end());
    index(slots_.size());
  }

  /// Afterwards every process of the team has the same slice.
  void unite(Team& team) {
    const std::vector<std::uint64_t> own = ids_;
    team.exchange_with_each([&](std::size_t) { return std::span(own); },
                            [&](std::size_t, const Message& theirs) {
                              for (const std::uint64_t id : items_in<std::uint64_t>(theirs))
                                add(id);
                            });
    last_ = team.smallest(last_);
    std::erase_if(ids_, [this](std::uint64_t id) { return id > last_; });
  }

  void sort() {
    std::sort(ids_.begin(), ids_.end());
    index(slots_.size());
  }

  [[nodiscard]] bool covers(std::uint64_t id) const { return id >= first_ && id <= last_; }
  [[nodiscard]] std::uint64_t position(std::uint64_t id) const { return slots_[slot_of(id)]; }
  [[nodiscard]] std::span<const std::uint64_t> ids() const { return ids_; }
  [[nodiscard]] std::uint64_t last() const { return last_; }

 private:
  static constexpr std::uint32_t kFree = UINT32_MAX;

  [[nodiscard]] std::size_t slot_of(std::uint64_t id) const {
    std::size_t slot = mix(id + salt_) & (slots_.size() - 1);
    while (slots_[slot] != kFree && ids_[slots_[slot]] != id)
      slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  void index(std::size_t slots) {
    slots_.assign(slots, kFree);
    for (std::uint32_t i = 0; i < ids_.size(); ++i) slots_[slot_of(ids_[i])] = i;
  }

  std::uint64_t first_;
  std::uint64_t last_ = UINT64_MAX;
  std::uint64_t most_slots_;
  // No file can be made to collide in a table whose salt it cannot know. Results do not vary.
  std::uint64_t salt_ = std::chrono::steady_clock::now().time_since_epoch().count();
  std::vector<std::uint64_t> ids_;
  std::vector<std::uint32_t> slots_;
};

/// An index never exceeds its id, so what one slice translated lies below every later slice.
Numbering number_sparse(const NumberingJob& job, Range declared) {
  const bool in_team = job.team->size() > 1;  // Then half of the memory is for messages.
  const std::uint64_t most_slots = std::bit_floor(std::clamp<std::uint64_t>(
      job.memory / IdSlice::kBytesPerSlot / (in_team ? 2 : 1), 1024, 1ULL << 31));
  Numbering result;
  result.labels.kind = Labels::Kind::numbers;
  std::shared_ptr<File> spilled;
  for (std::uint64_t first = 0;;) {
    IdSlice slice(first, most_slots);
    for (std::uint64_t id = declared.begin; id < declared.end; ++id) slice.add(id);
    for_each_id(job, 1, [&](std::uint64_t id) { slice.add(id); });
    if (in_team) slice.unite(*job.team);
    slice.sort();
    const std::uint64_t before = result.nodes;
    result.nodes += slice.ids().size();
    check_node_count(result.nodes);
    translate(job, [&](auto id) { return slice.covers(id) ? before + slice.position(id) : id; });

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
  const std::uint64_t words = largest / 64 + 1;
  const bool dense = words <= job.ids / 2 + declared.size() + 1024 && words <= job.memory / 12;
  return dense ? number_dense(job, declared, largest) : number_sparse(job, declared);
}

void renumber(const NumberingJob& job, std::span<const Node> nodes) {
  translate(job, [nodes](std::uint64_t id) { return nodes[id]; });
}

void check_node_count(std::uint64_t nodes) {
  if (nodes > kMaxNodes) fail<InputError>("the graph has more than {} nodes", kMaxNodes);
}

}  // namespace pagerank::detail
