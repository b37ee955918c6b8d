#include "base/src/paged.hpp"
#include "graph/src/store/segment.hpp"
#include "graph/src/store/stripe_file.hpp"
#include "graph/src/store/stripe_format.hpp"

namespace pagerank::detail {
namespace {

/// Appends to every stripe of one file, gathering small segments into larger writes.
class StripeAppender {
 public:
  StripeAppender(const File& file, const Column<StripeEntry>& index, std::uint64_t io_bytes)
      : file_(file),
        stripes_(index.range().size()),
        share_(std::min(io_bytes / 2 / stripes_.size(), 256 * kKiB) / 8 * 8),
        pending_(share_ * stripes_.size()) {
    for (std::size_t stripe = 0; stripe < stripes_.size(); ++stripe) {
      stripes_[stripe].offset = stripe == 0 ? sizeof(StripeHeader) : index.get(stripe - 1).end;
    }
  }

  void append(std::size_t stripe, const Slab& part) {
    const std::uint64_t size = segment_bytes(part);
    Tail& tail = stripes_[stripe];
    if (tail.pending + size > share_) flush(stripe);
    if (size <= share_) {
      encode_segment(part, pending_.span().subspan(stripe * share_ + tail.pending, size));
      tail.pending += size;
      return;
    }
    encode_segment(part, large_.room(size));
    file_.write(tail.offset, large_.room(size));
    tail.offset += size;
  }

  void finish() {
    for (std::size_t stripe = 0; stripe < stripes_.size(); ++stripe) flush(stripe);
  }

 private:
  struct Tail {
    std::uint64_t offset = 0;
    std::uint64_t pending = 0;
  };

  void flush(std::size_t stripe) {
    Tail& tail = stripes_[stripe];
    file_.write(tail.offset, pending_.span().subspan(stripe * share_, tail.pending));
    tail = {tail.offset + tail.pending, 0};
  }

  const File& file_;
  std::vector<Tail> stripes_;
  std::uint64_t share_;
  Buffer<std::byte> pending_;
  Buffer<std::byte> large_;
};

StripeHeader describe(const Shape& shape, const Labels& labels, const Tiling& tiling) {
  StripeHeader header{};
  header.weighted = shape.weighted ? 1 : 0;
  header.label_kind = static_cast<std::uint16_t>(labels.kind);
  header.nodes = shape.nodes;
  header.stripe_width = tiling.stripes.width();
  header.stripe_divisor = tiling.stripes.divisor();
  header.tiles_per_stripe = tiling.tiles_per_stripe;
  header.chunk_nodes = shape.chunk_nodes;
  header.first_id = labels.first;
  header.name_bytes = labels.text.range().size();
  return header;
}

}  // namespace

Facts write_stripe_file(const RowSource& source, const Labels& labels, const Plan& plan,
                        const File& file) {
  const Shape& shape = source.shape();
  const Tiling& tiling = plan.tiling;
  const Range chunks{0, shape.chunks()};
  file.require_room(Slab::bytes_for(0, shape.edges + shape.nodes, shape.weighted));
  StripeHeader header = describe(shape, labels, tiling);
  const OutLinks out_links({0, shape.nodes}, shape.weighted, true, plan.options.work_dir);

  const Column<StripeEntry> index(Range{0, tiling.stripes.count()});
  const std::span entries(index.at(0), tiling.stripes.count());
  std::fill(entries.begin(), entries.end(), StripeEntry{0, 0});
  const Facts facts =
      build_streaming(source, chunks, plan, out_links, "sizing stripes", [&](const Slab& slab) {
        header.chunk_edges = std::max<std::uint64_t>(header.chunk_edges, slab.edges());
        for_each_stripe(slab, tiling, [&](std::uint64_t stripe, const Slab& part) {
          entries[stripe].end += segment_bytes(part);
          entries[stripe].edges += part.edges();
          ++header.segments;
        });
      });
  std::uint64_t offset = sizeof header;
  for (StripeEntry& entry : entries) entry.end = offset += entry.end;
  header.segment_bytes = offset - sizeof header;

  StripeAppender appender(file, index, plan.io_bytes);
  build_streaming(source, chunks, plan, out_links, "writing stripes", [&](const Slab& slab) {
    for_each_stripe(slab, tiling,
                    [&](std::uint64_t stripe, const Slab& part) { appender.append(stripe, part); });
  });
  appender.finish();

  offset = write_section(file, offset, index);
  offset = write_section(file, offset, out_links.degrees);
  offset = write_section(file, offset, out_links.weights);
  offset = write_section(file, offset, labels.values);
  write_section(file, offset, labels.text);

  header.edges = facts.edges;
  header.dead_ends = facts.dead_ends;
  header.checksum = facts.checksum;
  write_header(file, header);
  return facts;
}

}  // namespace pagerank::detail
