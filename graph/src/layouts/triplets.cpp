// The plain kernel's layout has triplets one after another. They are for one run only, so their
// file needs neither a version nor checksums.
#include <algorithm>
#include <mutex>
#include <utility>

#include "graph/src/matrix/matrix.hpp"
#include "graph/src/store/sqlite_store.hpp"

namespace pagerank::detail {
namespace {

/// A piece holds the triplets that one chunk has in one stripe.
struct TripletPiece {
  std::uint32_t stripe = 0;
  std::uint32_t chunk = 0;
  std::uint32_t triplets = 0;
  std::uint32_t edges = 0;
  // The offset counts from the start of the file, or else of its chunk's bytes.
  std::uint64_t offset = 0;

  [[nodiscard]] std::uint64_t bytes(bool weighted) const {
    return TripletList::bytes_for(triplets, edges, weighted);
  }
  bool operator<(const TripletPiece& other) const {
    return std::pair(stripe, chunk) < std::pair(other.stripe, other.chunk);
  }
};

/// Cuts a chunk's rows at the borders of the blocks: a counting sort by stripe.
class alignas(kCacheLine) RowSplitter {
 public:
  /// `rows` must last until write().
  void measure(const Rows& rows, std::uint64_t chunk, const Partition& stripes) {
    rows_ = &rows;
    stripes_ = stripes;
    tails_.resize(stripes.count());
    for (const TripletPiece& piece : pieces_) tails_[piece.stripe] = {};
    pieces_.clear();
    for_each_link([&](StripeTail& tail, Node, std::uint64_t, bool opens_triplet) {
      if (tail.edges++ == 0) pieces_.push_back({static_cast<std::uint32_t>(&tail - tails_.data())});
      tail.triplets += opens_triplet ? 1 : 0;
    });
    bytes_ = 0;
    for (TripletPiece& piece : pieces_) {
      const StripeTail& tail = tails_[piece.stripe];
      piece = {piece.stripe, static_cast<std::uint32_t>(chunk), tail.triplets, tail.edges, bytes_};
      bytes_ += piece.bytes(rows.weighted);
    }
  }

  /// The pieces lie one behind the other, in bytes() bytes.
  [[nodiscard]] const std::vector<TripletPiece>& pieces() const { return pieces_; }
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }

  void write(std::byte* into) {
    const Rows& rows = *rows_;
    for (const TripletPiece& piece : pieces_) {
      std::byte* start = into + piece.offset;
      auto* weights = reinterpret_cast<double*>(start + piece.bytes(false));
      auto* words = reinterpret_cast<std::uint32_t*>(start);
      words[piece.bytes(false) / 4 - 1] = 0;  // The last word may be padding.
      tails_[piece.stripe] = {.next_word = words, .next_weight = weights};
    }
    for_each_link([&](StripeTail& tail, Node source, std::uint64_t edge, bool opens_triplet) {
      if (opens_triplet) {
        *tail.next_word++ = source;
        *(tail.count = tail.next_word++) = 0;
      }
      ++*tail.count;
      *tail.next_word++ = rows.destinations[edge];
      prefetch_behind(tail.next_word);
      if (rows.weighted) *tail.next_weight++ = rows.weights[edge];
    });
  }

 private:
  struct StripeTail {
    Node last_source = kMaxNodes;  // No node has this index.
    std::uint32_t triplets = 0;
    std::uint32_t edges = 0;
    std::uint32_t* next_word = nullptr;
    std::uint32_t* count = nullptr;
    double* next_weight = nullptr;
  };

  template <class Visit>
  void for_each_link(Visit visit) {
    const Rows& rows = *rows_;
    const Partition stripes = stripes_;
    for (std::uint64_t edge = 0; edge < rows.edges; ++edge) {
      const auto source = static_cast<Node>(rows.sources.begin + rows.row_of_edge[edge]);
      StripeTail& tail = tails_[stripes.part_of(rows.destinations[edge])];
      visit(tail, source, edge, std::exchange(tail.last_source, source) != source);
    }
  }

  const Rows* rows_ = nullptr;
  Partition stripes_;
  std::vector<StripeTail> tails_;
  std::vector<TripletPiece> pieces_;
  std::uint64_t bytes_ = 0;
};

class PlainStripes : public TripletStore {
 public:
  PlainStripes(const RowSource& source, const Plan& plan, const OutLinks& out_links, Facts& facts)
      : shape_(source.shape()),
        io_bytes_(plan.io_bytes),
        arena_(std::min(TripletList::bytes_for(shape_.edges, shape_.edges, shape_.weighted),
                        256 * kMiB)),
        chunk_bytes_(shape_.chunks()) {
    const bool resident = plan.storage == Storage::memory;
    std::mutex mutex;
    facts = split_chunks(source, plan, out_links, [&](std::size_t chunk, RowSplitter& splitter) {
      if (resident) splitter.write(chunk_bytes_[chunk] = arena_.take(splitter.bytes()).data());
      const std::lock_guard lock(mutex);
      pieces_.insert(pieces_.end(), splitter.pieces().begin(), splitter.pieces().end());
    });
    std::sort(pieces_.begin(), pieces_.end());
    if (!resident) write_file(source, plan, out_links);
  }

  std::uint64_t scan(std::uint64_t stripe, Buffer<std::byte>& scratch,
                     const Visit& visit) const override {
    const std::span<const TripletPiece> pieces(
        std::ranges::lower_bound(pieces_, stripe, {}, &TripletPiece::stripe),
        std::ranges::upper_bound(pieces_, stripe, {}, &TripletPiece::stripe));
    std::uint64_t bytes_read = 0;
    Range held;
    for (const TripletPiece& piece : pieces) {
      if (file_ && piece.offset >= held.end) {
        held = {piece.offset, end_of(piece)};
        for (const TripletPiece* next = &piece; next <= &pieces.back(); ++next) {
          if (end_of(*next) - held.begin > io_bytes_) break;
          held.end = end_of(*next);
        }
        scratch.room(io_bytes_);
        file_->read(held.begin, scratch.room(held.size()));
      }
      visit(view(piece, file_ ? &scratch[piece.offset - held.begin]
                              : chunk_bytes_[piece.chunk] + piece.offset));
      bytes_read += piece.bytes(shape_.weighted);
    }
    return bytes_read;
  }

  [[nodiscard]] const File* file() const override { return file_.get(); }

 private:
  template <class Use>
  static Facts split_chunks(const RowSource& source, const Plan& plan, const OutLinks& out_links,
                            Use use) {
    std::vector<RowSplitter> splitters(plan.build_threads);
    return survey_chunks(source, {0, source.shape().chunks()}, plan, out_links,
                         [&](std::uint64_t chunk, const Rows& rows, int worker) {
                           splitters[worker].measure(rows, chunk, plan.tiling.stripes);
                           use(chunk, splitters[worker]);
                         });
  }

  /// Now that their sizes are known, each stripe can lie in one piece, as in the textbook.
  void write_file(const RowSource& source, const Plan& plan, const OutLinks& out_links) {
    std::uint64_t size = 0;
    for (TripletPiece& piece : pieces_) {
      piece.offset = size;
      size = end_of(piece);
    }
    file_ = File::scratch(plan.options.work_dir);
    file_->require_room(size);
    split_chunks(source, plan, out_links, [&](std::size_t, RowSplitter& splitter) {
      const Buffer<std::byte> bytes(splitter.bytes());
      splitter.write(bytes.data());
      for (const TripletPiece& piece : splitter.pieces()) {
        file_->write(std::lower_bound(pieces_.begin(), pieces_.end(), piece)->offset,
                     bytes.span().subspan(piece.offset, piece.bytes(shape_.weighted)));
      }
    });
  }

  [[nodiscard]] std::uint64_t end_of(const TripletPiece& piece) const {
    return piece.offset + piece.bytes(shape_.weighted);
  }

  [[nodiscard]] TripletList view(const TripletPiece& piece, const std::byte* bytes) const {
    const auto* weights = reinterpret_cast<const double*>(bytes + piece.bytes(false));
    return {shape_.chunk(piece.chunk),
            {reinterpret_cast<const std::uint32_t*>(bytes),
             std::size_t{2} * piece.triplets + piece.edges},
            shape_.weighted ? weights : nullptr,
            piece.edges};
  }

  Shape shape_;
  std::uint64_t io_bytes_;
  std::vector<TripletPiece> pieces_;
  Arena arena_;
  std::vector<std::byte*> chunk_bytes_;
  std::shared_ptr<File> file_;
};

LayoutMemory memory_of_triplets(const Extent& extent) {
  // The size includes the room that a growing vector keeps.
  constexpr std::uint64_t kIndexBytesAList = 72;
  // A thread keeps a cursor and sizes for each stripe.
  constexpr std::uint64_t kSplitBytesAStripe = 96;
  const Shape& shape = extent.shape;
  const std::uint64_t stripes = extent.tiling.stripes.count();
  const auto list_bytes = [&](std::uint64_t sources, std::uint64_t edges) {
    return TripletList::bytes_for(std::min(edges, stripes * sources), edges, shape.weighted);
  };
  return {.kept = std::min(shape.edges, stripes * shape.chunks()) * kIndexBytesAList +
                  (extent.resident ? list_bytes(shape.nodes, shape.edges) : 0),
          .chunk = list_bytes(shape.chunk_nodes, shape.chunk_edges) + extent.chunk_cells() * 8,
          .worker = stripes * kSplitBytesAStripe,
          .built_in_place = extent.resident};
}

void build_triplets(Matrix& matrix, const Input& input) {
  const Plan& plan = matrix.plan;
  if (plan.storage == Storage::sqlite) {
    const Stored stored =
        input.job().keeps_store(plan) ? *input.stored : build_scratch_database(*input.rows, plan);
    matrix.adopt(stored);
    matrix.edges = database_triplets(stored);
    return;
  }
  const Shape& shape = input.rows->shape();
  matrix.out_links = OutLinks({0, shape.nodes}, shape.weighted, plan.storage != Storage::memory,
                              plan.options.work_dir);
  matrix.edges = std::make_shared<PlainStripes>(*input.rows, plan, matrix.out_links, matrix.facts);
}

}  // namespace

void TripletStore::walk(Range stripes, EdgeReader& reader) const {
  const auto for_each_edge = [](const TripletList& list, auto visit) {
    const auto words = list.words;
    for (std::size_t word = 0, edge = 0; word < words.size(); word += 2 + words[word + 1]) {
      for (const Node destination : words.subspan(word + 2, words[word + 1]))
        visit(words[word], destination, list.weights != nullptr ? list.weights[edge++] : 1.0);
    }
  };
  // As in the plain kernel, each thread takes a stripe, and only where all is in memory.
  if (reader.plan.storage == Storage::memory && reader.plan.ranks == Storage::memory) {
    reader.cover(0);
    return reader.take(stripes, [&](std::uint64_t stripe, auto visit) {
      scan(stripe, reader.scratch, [&](const TripletList& list) { for_each_edge(list, visit); });
    });
  }
  for (auto stripe = stripes.begin; stripe < stripes.end; ++stripe) {
    scan(stripe, reader.scratch, [&](const TripletList& list) {
      reader.cover(list.sources.begin);
      reader.take({0, 1}, [&](std::uint64_t, auto visit) { for_each_edge(list, visit); });
    });
  }
}

const EdgeLayout kTripletLayout{.memory = memory_of_triplets,
                                .build = build_triplets,
                                .has_tiles = false,
                                .is_by_destination = false};

}  // namespace pagerank::detail
