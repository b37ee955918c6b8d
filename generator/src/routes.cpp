#include "generator/src/routes.hpp"

#include <cstring>

#include "base/src/parallel.hpp"
#include "generator/src/lift.hpp"
#include "generator/src/model.hpp"

namespace pagerank {
namespace detail {
namespace {

/// An UnblockedList holds the whole graph as one list, which the builder then splits.
class UnblockedList : public RowSource {
 public:
  UnblockedList(const RowSource& model, const Shape& shape, int threads) : chunks_(shape.chunks()) {
    shape_ = shape;
    parallel_for(chunks_.size(), threads,
                 [&](std::size_t chunk, int) { model.read(chunk, chunks_[chunk]); });
  }

  void read(std::uint64_t chunk, Rows& rows) const override {
    const Rows& listed = chunks_[chunk];
    rows.reset(listed.sources, false);
    rows.degrees = listed.degrees;
    rows.allocate_edges();
    std::copy_n(listed.destinations.data(), listed.edges, rows.destinations.data());
  }

 private:
  std::vector<Rows> chunks_;
};

/// A DenseMatrix holds the graph in N by N bytes, one for each possible edge.
class DenseMatrix : public RowSource {
 public:
  DenseMatrix(const RowSource& model, const Shape& shape, int threads)
      : links_(shape.nodes * shape.nodes) {
    shape_ = shape;
    parallel_for(shape.chunks(), threads, [&](std::size_t chunk, int) {
      Rows rows;
      model.read(chunk, rows);
      rows.for_each([&](Node source, Range row) {
        char* line = &links_[source * shape.nodes];
        std::memset(line, 0, shape.nodes);
        for (auto edge = row.begin; edge < row.end; ++edge) line[rows.destinations[edge]] = 1;
      });
    });
  }

  void read(std::uint64_t chunk, Rows& rows) const override {
    rows.reset(shape_.chunk(chunk), false);
    std::vector<Node> found;
    for (std::size_t row = 0; row < rows.degrees.size(); ++row) {
      const std::string_view line(&links_[(rows.sources.begin + row) * shape_.nodes], shape_.nodes);
      for (auto at = line.find(1); at != std::string_view::npos; at = line.find(1, at + 1)) {
        found.push_back(static_cast<Node>(at));
        ++rows.degrees[row];
      }
    }
    rows.allocate_edges();
    std::copy(found.begin(), found.end(), rows.destinations.data());
  }

 private:
  Buffer<char> links_;
};

}  // namespace

Job generator_job(const GeneratorOptions& options) {
  if (options.like != nullptr) return Lift::input_for(options, {}).job();
  Shape shape = checked_model(options)->shape();
  if (options.route == Route::split) shape.held_bytes = (shape.edges + shape.nodes) * 9 / 2;
  if (options.route == Route::dense) {
    shape.held_bytes = shape.nodes * shape.nodes;
    shape.worker_bytes += 8 * shape.chunk_edges;
  }
  return {.shape = shape};
}

Input generator_input(const GeneratorOptions& options, const BuildOptions& build) {
  if (options.like != nullptr) return Lift::input_for(options, build);
  const auto model = checked_model(options);
  if (options.route == Route::direct) return {model};
  Job job = generator_job(options);
  job.only_writes = true;
  const int threads = make_plan(job, build).build_threads;
  if (options.route == Route::split) {
    return {std::make_shared<UnblockedList>(*model, job.shape, threads)};
  }
  return {std::make_shared<DenseMatrix>(*model, job.shape, threads)};
}

}  // namespace detail

Graph generate(const GeneratorOptions& generator, const BuildOptions& build) {
  return detail::assemble(detail::generator_input(generator, build), build);
}

Source model_source(const GeneratorOptions& generator) {
  detail::generator_job(generator);
  // The source may outlive the caller's original.
  const auto like =
      generator.like != nullptr ? std::make_shared<Original>(*generator.like) : nullptr;
  GeneratorOptions own = generator;
  own.like = like.get();
  return detail::GraphAccess::source(
      [own, like](const BuildOptions& build) { return detail::generator_input(own, build); });
}

void check(const GeneratorOptions& generator, const BuildOptions& build) {
  detail::plan_for(detail::generator_job(generator), build);
}

}  // namespace pagerank
