// A process alone reads a file stripe after stripe. In a team each share passes only once, so a
// process reads a few chunks of all its stripes at a time, in the order in which their shares come.
#include <utility>

#include "base/src/parallel.hpp"
#include "graph/src/sharing/exchange_builder.hpp"
#include "graph/src/sharing/own_edges.hpp"

namespace pagerank::detail {
namespace {

/// Reads the segments in their order, in which those of a chunk must stand together. While some are
/// used, the system fetches the next.
class ChunkReader {
 public:
  ChunkReader(const PlacedSegments& segments, const Plan& plan)
      : segments_(segments), io_bytes_(plan.io_bytes), threads_(plan.options.threads) {}

  /// Calls `visit(slabs, last)` for whole chunks, in the order of their sources. Returns the bytes.
  template <class Visit>
  std::uint64_t read_all(Visit visit) {
    std::uint64_t bytes_read = 0;
    for (Load load = load_from(0); load.bytes != 0;) {
      const auto bytes = buffer_.room(std::max(load.bytes, io_bytes_)).first(load.bytes);
      parallel_for(load.reads.size(), threads_, [&](std::size_t item, int) {
        const Read& read = load.reads[item];
        segments_.file->read(read.offset, bytes.subspan(read.place, read.bytes));
      });
      bytes_read += load.bytes;
      load = load_from(load.end);
      for (const Read& read : load.reads) segments_.file->read_ahead(read.offset, read.bytes);
      std::vector<Slab> slabs;
      segments_.decoder.decode_all(bytes, threads_, slabs);
      std::ranges::stable_sort(slabs, {}, [](const Slab& slab) { return slab.source_range.begin; });
      visit(slabs, load.bytes == 0);
    }
    return bytes_read;
  }

 private:
  struct Read {
    std::uint64_t offset;
    std::uint64_t bytes;
    std::uint64_t place;  // The place counts from the start of the buffer.
  };
  struct Load {
    std::size_t end = 0;  // The next load starts at this segment.
    std::uint64_t bytes = 0;
    std::vector<Read> reads{};
  };

  /// Loads as many chunks as fit, and at least one.
  [[nodiscard]] Load load_from(std::size_t first) const {
    const std::vector<SegmentPlace>& places = segments_.places;
    Load load{first};
    std::uint64_t bytes = 0;
    for (std::size_t i = first; i < places.size(); ++i) {
      bytes += places[i].bytes;
      if (bytes > io_bytes_ && load.end != first) break;
      if (i + 1 == places.size() || places[i + 1].first_source != places[i].first_source) {
        load.end = i + 1;
      }
    }
    std::vector<SegmentPlace> taken(places.data() + first, places.data() + load.end);
    std::ranges::sort(taken, {}, &SegmentPlace::offset);
    for (const SegmentPlace& place : taken) {
      const bool follows = !load.reads.empty() && load.reads.back().bytes < kMiB &&
                           load.reads.back().offset + load.reads.back().bytes == place.offset;
      if (!follows) load.reads.push_back({place.offset, 0, load.bytes});
      load.reads.back().bytes += place.bytes;
      load.bytes += place.bytes;
    }
    return load;
  }

  const PlacedSegments& segments_;
  std::uint64_t io_bytes_;
  int threads_;
  Buffer<std::byte> buffer_;
};

class SlotScanner : public Scanner {
 public:
  SlotScanner(const PlacedSegments& segments, const Owners& owners, const std::vector<Range>& slots,
              const Plan& plan)
      : decoder_(segments.decoder),
        owners_(owners),
        slots_(slots),
        reader_(segments, plan),
        renumberers_(plan.options.threads) {}

  /// A process always sweeps all of its stripes.
  std::uint64_t scan(Range, const Visit& visit) override {
    return reader_.read_all([&](std::vector<Slab>& slabs, bool last) {
      for_each_chunk_of(slabs, owners_, static_cast<int>(renumberers_.size()),
                        [&](auto chunk, auto own, int worker) { to_slots(chunk, own, worker); });
      visit(Batch(std::move(slabs)), last);
    });
  }

 private:
  void to_slots(std::uint64_t chunk, std::span<Slab> slabs, int worker) {
    if (slots_[chunk].size() != owners_.chunk(chunk).size()) {
      std::uint64_t count = 0;
      for (const Need& need : renumberers_[worker].renumber(owners_, slabs)) {
        count += need.count();
      }
      if (count != slots_[chunk].size()) decoder_.refuse("it has changed meanwhile");
    }
    for (Slab& slab : slabs) slab.source_range = slots_[chunk];
  }

  const SegmentDecoder& decoder_;
  const Owners& owners_;
  const std::vector<Range>& slots_;
  ChunkReader reader_;
  std::vector<Renumberer> renumberers_;
};

class SlotStore : public Store {
 public:
  SlotStore(PlacedSegments segments, Owners owners, std::vector<Range> slots)
      : segments_(std::move(segments)), owners_(std::move(owners)), slots_(std::move(slots)) {
    std::ranges::stable_sort(segments_.places, {}, [this](const SegmentPlace& place) {
      return slots_[place.first_source / owners_.chunk_nodes].begin;
    });
  }

  [[nodiscard]] std::unique_ptr<Scanner> scanner(const Plan& plan) const override {
    return std::make_unique<SlotScanner>(segments_, owners_, slots_, plan);
  }
  [[nodiscard]] const File* file() const override { return segments_.file.get(); }

 private:
  PlacedSegments segments_;
  Owners owners_;
  std::vector<Range> slots_;
};

}  // namespace

Exchange store_by_slots(PlacedSegments segments, const Owners& owners, Matrix& matrix) {
  std::sort(segments.places.begin(), segments.places.end());
  ExchangeBuilder builder(owners, matrix.plan);
  ChunkReader(segments, matrix.plan).read_all([&](std::vector<Slab>& slabs, bool) {
    builder.add(slabs);
  });
  Exchange exchange = builder.finish(*matrix.team);
  matrix.edges = std::make_shared<SlotStore>(std::move(segments), owners, builder.slots());
  return exchange;
}

}  // namespace pagerank::detail
