#include "graph/src/sharing/shared_build.hpp"

#include <atomic>
#include <cstring>
#include <utility>

namespace pagerank::detail {

SharedBuild::SharedBuild(Matrix& matrix, const RowSource& source)
    : matrix_(matrix),
      team_(*matrix.team),
      source_(source),
      shape_(source.shape()),
      chunks_(shape_.chunks_of(team_.index(), team_.size())),
      built_links_(sources_of(team_.index()), shape_.weighted, false, {}),
      stripe_edges_(matrix.plan.tiling.stripes.count()),
      built_memory_(std::make_unique<Arena>(64 * kMiB)),
      built_(chunks_.size()) {
  survey_sources();
  team_.join(stripe_edges_, Team::Join::add);
}

Range SharedBuild::sources_of(std::size_t process) const {
  const Range chunks = shape_.chunks_of(process, team_.size());
  return {std::min(shape_.nodes, chunks.begin * shape_.chunk_nodes),
          std::min(shape_.nodes, chunks.end * shape_.chunk_nodes)};
}

void SharedBuild::survey_sources() {
  const Plan& plan = matrix_.plan;
  std::vector<Buffer<std::byte>> unkept(plan.build_threads);
  std::atomic<std::uint64_t> bytes = 0;
  const auto allocate = [&](std::size_t size, int worker) {
    const bool fits = (bytes += size) <= plan.spare_build_bytes;
    return fits ? built_memory_->take(size) : unkept[worker].room(size);
  };
  const auto keep = [&](std::uint64_t chunk, const Slab& slab) {
    for_each_stripe(slab, plan.tiling, [&](std::uint64_t stripe, const Slab& part) {
      std::atomic_ref(stripe_edges_[stripe]) += part.edges();
    });
    built_[chunk - chunks_.begin] = slab;
  };
  matrix_.facts = team_.sum(build_slabs(source_, chunks_, plan, built_links_, allocate, keep));
  built_bytes_ = bytes;
  if (built_bytes_ > plan.spare_build_bytes) built_memory_.reset();
}

void SharedBuild::exchange_edges(const std::function<void(const Message&)>& take) {
  const Plan& plan = matrix_.plan;
  const std::uint64_t turns = ceil_div(shape_.chunks(), team_.size());
  std::uint64_t turn = 0;
  const auto send = [&](const Slab& slab) {
    const auto segment_for = [&](std::size_t owner) {
      const Slab part = slab.within(plan.tiling.tiles_of(matrix_.stripes_of(owner)));
      Message segment(part.cells.empty() ? 0 : segment_bytes(part));
      if (!segment.empty()) encode_segment(part, segment);
      return segment;
    };
    team_.exchange_with_each(segment_for, [&](std::size_t, const Message& segment) {
      if (!segment.empty()) take(segment);
    });
    plan.report("exchanging edges", ++turn, turns);
  };
  if (built_bytes_ > plan.spare_build_bytes) built_memory_.reset();
  if (built_memory_) {
    for (const Slab& slab : built_) send(slab);
    built_memory_.reset();
  } else {
    build_streaming(source_, chunks_, plan, built_links_, "exchanging edges", send);
  }
  while (turn < turns) send({});
}

template <class T>
void SharedBuild::exchange_column(const Column<T>& built, const Column<T>& owned) {
  const auto values_for = [&](std::size_t owner) {
    const Range sent = built.range().overlap(matrix_.nodes_of(owner));
    return std::span<const T>(sent.empty() ? nullptr : built.at(sent.begin), sent.size());
  };
  team_.exchange_with_each(values_for, [&](std::size_t from, const Message& values) {
    const Range received = sources_of(from).overlap(owned.range());
    if (received.empty()) return;
    owned.write(received.begin, items_in<T>(values));
  });
}

OwnEdges SharedBuild::hand_over() {
  const Plan& plan = matrix_.plan;
  const auto decoder_for = [&](std::string origin) {
    return SegmentDecoder(plan.tiling, shape_, std::move(origin), matrix_.own_blocks());
  };
  OwnEdges edges;
  if (plan.storage == Storage::memory) {
    const SegmentDecoder decoder = decoder_for("a message");
    const auto memory = std::make_shared<Arena>(64 * kMiB);
    std::vector<Slab> slabs;
    exchange_edges([&](const Message& segment) {
      const auto kept = memory->take(segment.size());
      std::memcpy(kept.data(), segment.data(), segment.size());
      decoder.decode_all(kept, 1, slabs);
    });
    edges = HeldSlabs{std::move(slabs), memory};
  } else {
    const auto file = File::scratch(plan.options.work_dir);
    std::vector<SegmentPlace> places;
    std::uint64_t end = 0;
    exchange_edges([&](const Message& segment) {
      file->write(end, segment);
      places.push_back({header_of(segment).first_source, end, segment.size()});
      end += segment.size();
    });
    edges = PlacedSegments{file, decoder_for(file->name()), std::move(places)};
  }
  matrix_.out_links = OutLinks(matrix_.own_nodes(), shape_.weighted, false, {});
  exchange_column(built_links_.degrees, matrix_.out_links.degrees);
  if (shape_.weighted) exchange_column(built_links_.weights, matrix_.out_links.weights);
  return edges;
}

}  // namespace pagerank::detail
