#include "generator/src/model.hpp"

#include <cmath>

#include "base/src/fail.hpp"
#include "base/src/table.hpp"

namespace pagerank::detail {

// The models are in the order of Model.
PAGERANK_TABLE(ModelKind, kModels,
               kUniformModel,  //
               kRmatModel,     //
               kWebModel);

constexpr std::uint64_t kMostDenseNodes = 30'000;

RandomModel::RandomModel(const GeneratorOptions& options) : options_(options) {
  const double mean = static_cast<double>(options.min_degree + options.max_degree) / 2;
  const auto edges_of = [&](std::uint64_t nodes) { return mean * static_cast<double>(nodes); };
  shape_.nodes = options.nodes;
  shape_.edges = static_cast<std::uint64_t>(edges_of(options.nodes) * (1 - options.dead_ends));
  shape_.chunk_nodes = std::max(kNodesPerStream, chunk_nodes_for(shape_.nodes, shape_.edges));
  const double spread = 3 * static_cast<double>(options.max_degree - options.min_degree) *
                        std::sqrt(static_cast<double>(shape_.chunk_nodes));
  shape_.chunk_edges =
      static_cast<std::uint64_t>(edges_of(std::min(shape_.chunk_nodes, shape_.nodes)) + spread);
  shape_.worker_bytes = 32 * options.max_degree;
}

void RandomModel::read(std::uint64_t chunk, Rows& rows) const {
  rows.reset(shape_.chunk(chunk), false);
  const auto degrees_of = [&](Range part) {
    return std::span(rows.degrees).subspan(part.begin - rows.sources.begin, part.size());
  };
  const auto stream = [&](Purpose purpose, Range part) {
    return Random(options_.seed, purpose, part.begin / kNodesPerStream);
  };
  for_each_part(rows.sources, kNodesPerStream, [&](Range part) {
    draw_degrees(stream(Purpose::degrees, part), static_cast<Node>(part.begin), degrees_of(part));
    if (options_.dead_ends == 0) return;
    Random random = stream(Purpose::dead_ends, part);
    for (std::uint32_t& degree : degrees_of(part)) {
      if (random.fraction() < options_.dead_ends) degree = 0;
    }
  });
  rows.allocate_edges();
  Node* next = rows.destinations.data();
  for_each_part(rows.sources, kNodesPerStream, [&](Range part) {
    next = draw_destinations(stream(Purpose::destinations, part), static_cast<Node>(part.begin),
                             degrees_of(part), next);
  });
  rows.edges = next - rows.destinations.data();
}

std::shared_ptr<RandomModel> checked_model(const GeneratorOptions& options) {
  if (options.nodes == 0 || options.nodes > kMaxNodes) {
    fail<OptionError>(ABOUT("N") "N must be from 1 to {}, not {}", kMaxNodes, options.nodes);
  }
  if (options.min_degree > options.max_degree) {
    fail<OptionError>(ABOUT("degree") "the least degree, {}, is above the greatest, {}",
                      options.min_degree, options.max_degree);
  }
  if (options.max_degree >= options.nodes) {
    fail<OptionError>(
        "N = {} is too small for out-degree {}, as a node links to distinct others; lower " OPTION(
            "--degree"),
        options.nodes, options.max_degree);
  }
  if (!(options.dead_ends >= 0 && options.dead_ends <= 1)) {
    fail<OptionError>(ABOUT("dead-ends") "the fraction of dead ends must be from 0 to 1, not {}",
                      options.dead_ends);
  }
  if (options.route == Route::dense && options.nodes > kMostDenseNodes) {
    fail<OptionError>(ABOUT("route") "the dense route takes N * N bytes, and stops at N = {}",
                      kMostDenseNodes);
  }
  return kModels.at(static_cast<std::size_t>(options.model))->make(options);
}

}  // namespace pagerank::detail

std::vector<std::string> pagerank::model_names() {
  std::vector<std::string> names;
  names.reserve(detail::kModels.size());
  for (const detail::ModelKind* model : detail::kModels) names.emplace_back(model->name);
  return names;
}
