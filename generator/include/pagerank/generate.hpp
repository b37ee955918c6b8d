// Seeded random graphs.
#pragma once

#include <cstdint>

#include "pagerank/graph.hpp"
#include "pagerank/source.hpp"

namespace pagerank {

enum class Model { uniform, rmat, web };

/// The way from the model to the stripes. All give the same graph; the slow ones are for study.
enum class Route { direct, split, dense };

struct GeneratorOptions {
  std::uint64_t nodes = 100'000;
  std::uint64_t min_degree = 6;  ///< R-MAT and web use only the mean of the two degrees.
  std::uint64_t max_degree = 15;
  std::uint64_t seed = 1;
  Model model = Model::uniform;
  double dead_ends = 0;  ///< The chance that a node loses its out-links.
  Route route = Route::direct;
};

/// Nodes 0 to `nodes` - 1, with no self-loops or duplicate edges. Nothing in `build` changes the
/// graph.
Graph generate(const GeneratorOptions& generator, const BuildOptions& build = {});

/// What generate() would draw, for save() and Statistics.
Source model_source(const GeneratorOptions& generator);

/// Throws what generate() would for these options, without drawing anything.
void check(const GeneratorOptions& generator, const BuildOptions& build);

/// In the order of Model, as the flag --model spells them.
std::vector<std::string> model_names();

}  // namespace pagerank
