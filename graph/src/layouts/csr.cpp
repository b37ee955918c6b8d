// CSR is the layout of the method `unblocked`. It reads its rows twice, to count and then to place,
// so that the edges are never held twice.
#include "graph/src/matrix/edge_types/csr.hpp"

#include <numeric>

#include "base/src/parallel.hpp"
#include "graph/src/matrix/building/transpose.hpp"
#include "graph/src/matrix/matrix.hpp"

namespace pagerank::detail {
namespace {

/// Calls `visit(first node of the tile, edges)` for the slab's cells, which share no destination.
template <class Visit>
void for_each_cell_in_parallel(const Slab& slab, const Plan& plan, Visit visit) {
  parallel_for(slab.cells.size(), plan.options.threads, [&](std::size_t cell, int) {
    visit(plan.tiling.tiles.begin(slab.cells[cell].tile),
          Range{cell == 0 ? 0 : slab.cells[cell - 1].end, slab.cells[cell].end});
  });
}

Facts count_all(const RowSource& source, const Plan& plan, const OutLinks& out_links, Csr& csr) {
  csr.in_degrees = Buffer<std::uint32_t>(source.shape().nodes);
  std::ranges::fill(csr.in_degrees.span(), 0);
  return build_streaming(source, {0, source.shape().chunks()}, plan, out_links, "counting in-links",
                         [&](const Slab& slab) {
                           for_each_cell_in_parallel(
                               slab, plan, [&](std::uint64_t first_node, Range edges) {
                                 count_in_links(slab, edges, &csr.in_degrees[first_node]);
                               });
                         });
}

void place_all(const RowSource& source, const Plan& plan, const OutLinks& out_links, Csr& csr) {
  const Buffer<std::uint64_t> next_links(csr.in_degrees.size());
  const std::span degrees = csr.in_degrees.span();
  std::exclusive_scan(degrees.begin(), degrees.end(), next_links.data(), std::uint64_t{0});
  for (std::uint64_t node = 0; node < degrees.size(); node += Csr::kStride) {
    csr.first_links.push_back(next_links[node]);
  }
  build_streaming(
      source, {0, source.shape().chunks()}, plan, out_links, "placing in-links",
      [&](const Slab& slab) {
        for_each_cell_in_parallel(slab, plan, [&](std::uint64_t first_node, Range edges) {
          place_in_links(slab, edges,
                         {&next_links[first_node], csr.sources.data(), csr.weights.data(), false});
        });
      });
}

LayoutMemory memory_of_csr(const Extent& extent) {
  const Shape& shape = extent.shape;
  const std::uint64_t first_links = shape.nodes / Csr::kStride * sizeof(std::uint64_t);
  return {.kept = Csr::bytes_for(shape.nodes, shape.edges, shape.weighted) + 2 * first_links,
          .chunk = kSlabLayout.memory(extent).chunk,  // The edges pass through slabs.
          // Each node has a cursor for its next link.
          .building = shape.nodes * sizeof(std::uint64_t)};
}

void build_csr(Matrix& matrix, const Input& input) {
  const Shape& shape = input.rows->shape();
  const auto csr = std::make_shared<Csr>();
  matrix.out_links = OutLinks({0, shape.nodes}, shape.weighted, false, {});
  matrix.facts = count_all(*input.rows, matrix.plan, matrix.out_links, *csr);
  csr->sources = Buffer<Node>(matrix.facts.edges + Csr::kPadding);
  std::ranges::fill(csr->sources.span().last(Csr::kPadding), 0);
  if (shape.weighted) csr->weights = Buffer<double>(matrix.facts.edges);
  place_all(*input.rows, matrix.plan, matrix.out_links, *csr);
  matrix.edges = csr;
}

}  // namespace

std::uint64_t Csr::first_link(std::uint64_t node) const {
  const std::uint32_t* degree = in_degrees.data() + node;
  return std::accumulate(degree - node % kStride, degree, first_links[node / kStride]);
}

void Csr::walk(Range, EdgeReader& reader) const {
  reader.cover(0);
  constexpr std::uint64_t kPieceNodes = 4096;
  reader.take({0, ceil_div(in_degrees.size(), kPieceNodes)}, [&](std::uint64_t piece, auto visit) {
    const Range nodes = Range{piece, piece + 1}.scaled(kPieceNodes).overlap({0, in_degrees.size()});
    for (std::uint64_t node = nodes.begin, link = first_link(node); node < nodes.end; ++node) {
      for (const std::uint64_t end = link + in_degrees[node]; link < end; ++link)
        visit(sources[link], static_cast<Node>(node), weights.size() != 0 ? weights[link] : 1.0);
    }
  });
}

const EdgeLayout kCsrLayout{
    .memory = memory_of_csr, .build = build_csr, .has_tiles = false, .is_by_destination = true};

}  // namespace pagerank::detail
