#include <cstring>
#include <mutex>

#include "base/src/fail.hpp"
#include "base/src/paged.hpp"
#include "base/src/parallel.hpp"
#include "graph/src/store/segment.hpp"
#include "graph/src/store/stripe_file.hpp"
#include "graph/src/store/stripe_format.hpp"

namespace pagerank::detail {
namespace {

class FileStore : public Store {
 public:
  FileStore(std::shared_ptr<const File> stripe_file, const Tiling& tiling, const Shape& shape,
            std::vector<StripeEntry> stripe_index)
      : decoder(tiling, shape, stripe_file->name()),
        index(std::move(stripe_index)),
        file_(std::move(stripe_file)),
        tiling_(tiling),
        weighted_(shape.weighted) {}

  [[nodiscard]] std::unique_ptr<Scanner> scanner(const Plan& plan) const override;
  [[nodiscard]] const File* file() const override { return file_.get(); }

  void edges_from(Range sources, const EdgeVisit& visit) const override {
    std::call_once(located_, [this] { places_ = locate({0, index.size()}).places; });
    Buffer<std::byte> buffer;
    auto place =
        std::lower_bound(places_.begin(), places_.end(), SegmentPlace{sources.begin, 0, 0});
    for (; place != places_.end() && place->first_source < sources.end; ++place) {
      const auto bytes = buffer.room(place->bytes);
      file_->read(place->offset, bytes);
      std::vector<Slab> slabs;
      decoder.decode_all(bytes, 1, slabs);
      for_each_edge(slabs[0], tiling_, visit);
    }
  }

  [[nodiscard]] Range extent(Range stripes) const {
    const auto start = [&](std::uint64_t stripe) {
      return stripe == 0 ? sizeof(StripeHeader) : index[stripe - 1].end;
    };
    return {start(stripes.begin), start(stripes.end)};
  }

  /// From a warm page cache reading is copying, which threads can share.
  void read(std::uint64_t offset, std::span<std::byte> into, int threads) const {
    parallel_for_parts({0, into.size()}, kMiB, threads, [&](Range part, int) {
      file_->read(offset + part.begin, into.subspan(part.begin, part.size()));
    });
  }

  /// Returns the segments in the order of their sources.
  [[nodiscard]] PlacedSegments locate(Range stripes) const {
    std::vector<SegmentPlace> places;
    for (Range left = extent(stripes); !left.empty();) {
      SegmentHeader header{};
      file_->read(left.begin, writable_bytes_of(header));
      if (header.bytes(weighted_) > left.size()) decoder.refuse("a segment has a wrong length");
      places.push_back({header.first_source, left.begin, header.bytes(weighted_)});
      left.begin += header.bytes(weighted_);
    }
    std::sort(places.begin(), places.end());
    return {file_, decoder, std::move(places)};
  }

  SegmentDecoder decoder;
  std::vector<StripeEntry> index;

 private:
  std::shared_ptr<const File> file_;
  Tiling tiling_;
  bool weighted_;
  mutable std::once_flag located_;
  mutable std::vector<SegmentPlace> places_;
};

/// Reads the file in large pieces, whatever the size of the stripes. While one piece is swept,
/// the system fetches the next.
class FileScanner : public Scanner {
 public:
  FileScanner(const FileStore& store, const Plan& plan)
      : store_(store),
        threads_(plan.options.threads),
        warm_(plan.options.cache == Cache::warm),
        whole_(store.extent({0, store.index.size()})),
        buffer_(std::min(plan.io_bytes, whole_.size())) {}

  std::uint64_t scan(Range stripes, const Visit& visit) override {
    std::uint64_t bytes_read = 0;
    for (Range left = store_.extent(stripes); !left.empty();) {
      if (unswept_.empty() || unswept_.begin != left.begin) bytes_read += read_piece(left.begin);
      const auto first = next_slab_;
      while (next_slab_ != slabs_.end() && left.begin < left.end) {
        left.begin += segment_bytes(*next_slab_++);
      }
      if (left.begin > left.end) store_.decoder.refuse("a segment spans two stripes");
      unswept_.begin = left.begin;
      visit(Batch({first, next_slab_}), left.empty());
    }
    return bytes_read;
  }

 private:
  std::uint64_t read_piece(std::uint64_t offset) {
    // The start of a segment that the last piece cut off need not be read again.
    const std::size_t carried = offset == unswept_.end ? held_.end - offset : 0;
    if (carried != 0) std::memmove(buffer_.data(), &buffer_[offset - held_.begin], carried);
    held_ = {offset, std::min(whole_.end, offset + buffer_.size())};
    const auto bytes = buffer_.span().first(held_.size());
    store_.read(offset + carried, bytes.subspan(carried), threads_);
    if (held_.end < whole_.end) {
      store_.file()->read_ahead(held_.end, buffer_.size());
    } else if (warm_ && buffer_.size() < whole_.size()) {
      store_.file()->read_ahead(whole_.begin, buffer_.size());
    }
    slabs_.clear();
    unswept_ = {offset, offset + store_.decoder.decode(bytes, threads_, slabs_)};
    if (slabs_.empty()) store_.decoder.refuse("a segment has a wrong length");
    next_slab_ = slabs_.begin();
    return bytes.size() - carried;
  }

  const FileStore& store_;
  int threads_;
  bool warm_;  // A cold sweep would drop what was fetched for it.
  Range whole_;
  Buffer<std::byte> buffer_;
  Range held_;
  Range unswept_;
  std::vector<Slab> slabs_;
  std::vector<Slab>::iterator next_slab_;
};

std::unique_ptr<Scanner> FileStore::scanner(const Plan& plan) const {
  return std::make_unique<FileScanner>(*this, plan);
}

Shape shape_of(const StripeHeader& header) {
  return {.nodes = header.nodes,
          .edges = header.edges,
          .weighted = header.weighted != 0,
          .chunk_nodes = header.chunk_nodes,
          .chunk_edges = header.chunk_edges,
          .worker_bytes = Slab::bytes_for(0, header.chunk_edges, header.weighted != 0),
          .held_bytes = header.segments * 48};
}

StripeHeader read_sound_header(const File& file) {
  const auto found = read_header<StripeHeader>(file);
  if (!found) {
    fail<InputError>("{}: not a stripe file; `pagerank convert` makes one from text", file.name());
  }
  const StripeHeader& header = *found;
  const bool sound = Tiling::possible(header.nodes, header.stripe_width, header.stripe_divisor,
                                      header.tiles_per_stripe) &&
                     header.weighted <= 1 && header.label_kind <= 2 &&
                     shape_of(header).possible() && header.edges <= header.segment_bytes / 4 &&
                     header.segments <= header.edges;
  if (!sound) fail<InputError>("{}: the file is damaged (its header is wrong)", file.name());
  if (header.segment_bytes > file.size() || header.name_bytes > file.size()) {
    fail<InputError>("{}: the file is cut off", file.name());
  }
  return header;
}

std::vector<StripeEntry> read_index(const Column<StripeEntry>& section, const StripeHeader& header,
                                    const std::string& name) {
  std::vector<StripeEntry> index;
  std::uint64_t end = sizeof header;
  bool ascending = true;
  section.scan(section.range(), [&](std::uint64_t, std::span<const StripeEntry> entries) {
    for (const StripeEntry& entry : entries) {
      ascending = ascending && entry.end >= end && entry.end % 8 == 0;
      end = entry.end;
      index.push_back(entry);
    }
  });
  if (!ascending || end != sizeof header + header.segment_bytes) {
    fail<InputError>("{}: the file is damaged (its index is wrong)", name);
  }
  return index;
}

const FileStore& file_store(const Stored& stored) {
  return dynamic_cast<const FileStore&>(*stored.store);
}

}  // namespace

Stored open_stripe_file(const std::shared_ptr<const File>& file) {
  const StripeHeader header = read_sound_header(*file);
  const bool weighted = header.weighted != 0;
  Stored stored;
  stored.name = file->name();
  stored.tiling =
      Tiling({header.nodes, header.stripe_width, header.stripe_divisor}, header.tiles_per_stripe);
  stored.facts = {header.edges, header.dead_ends, header.checksum};
  stored.shape = shape_of(header);

  std::uint64_t offset = sizeof header + header.segment_bytes;
  const auto index = open_section<StripeEntry>(file, offset, stored.tiling.stripes.count());
  stored.out_links.weighted = weighted;
  stored.out_links.degrees = open_section<std::uint32_t>(file, offset, header.nodes);
  stored.out_links.weights = open_section<double>(file, offset, weighted ? header.nodes : 0);
  stored.labels.kind = static_cast<Labels::Kind>(header.label_kind);
  stored.labels.first = header.first_id;
  stored.labels.values =
      open_section<std::uint64_t>(file, offset, header.label_kind != 0 ? header.nodes : 0);
  stored.labels.text = open_section<char>(file, offset, header.name_bytes);
  if (offset != file->size()) {
    fail<InputError>("{}: the file is {} (it has {} bytes, and should have {})", stored.name,
                     offset > file->size() ? "cut off" : "damaged", file->size(), offset);
  }
  stored.store = std::make_shared<FileStore>(file, stored.tiling, stored.shape,
                                             read_index(index, header, stored.name));
  return stored;
}

std::vector<std::uint64_t> stripe_edges(const Stored& stored) {
  std::vector<std::uint64_t> edges;
  for (const StripeEntry& entry : file_store(stored).index) edges.push_back(entry.edges);
  return edges;
}

HeldSlabs load_stripes(const Stored& stored, Range stripes, const Plan& plan) {
  const FileStore& store = file_store(stored);
  const Range extent = store.extent(stripes);
  const auto memory = std::make_shared<Buffer<std::byte>>(extent.size());
  for_each_part({0, extent.size()}, 64 * kMiB, [&](Range part) {
    store.read(extent.begin + part.begin, memory->span().subspan(part.begin, part.size()),
               plan.options.threads);
    plan.report("loading stripes", part.end, extent.size());
  });
  std::vector<Slab> slabs;
  store.decoder.decode_all(memory->span(), plan.options.threads, slabs);
  return {std::move(slabs), memory};
}

PlacedSegments locate_segments(const Stored& stored, Range stripes) {
  return file_store(stored).locate(stripes);
}

}  // namespace pagerank::detail
