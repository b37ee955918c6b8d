// These functions draw random graphs from a seed.
#pragma once

#include <cstdint>

#include "pagerank/graph.hpp"
#include "pagerank/source.hpp"

namespace pagerank {

enum class Model { uniform, rmat, web };

/// A Route is the way from the model to the stripes. All routes give the same graph, and the slow
/// ones are for study.
enum class Route { direct, split, dense };

struct SparseRows;
namespace detail {
class Lift;
}

/// An Original is the graph that a lift copies, held in memory. Copies of this object share it.
class Original {
 public:
  /// Reads the graph, using only the threads, the memory, the work folder and the callbacks of
  /// `build`.
  explicit Original(const Source& source, const BuildOptions& build = {});

  [[nodiscard]] std::uint64_t nodes() const;
  /// Tells how many copies come nearest to so many nodes. There is at least one.
  [[nodiscard]] std::uint64_t copies_for(std::uint64_t nodes) const;

 private:
  friend detail::Lift;
  std::shared_ptr<const SparseRows> rows_;
};

struct GeneratorOptions {
  std::uint64_t nodes = 100'000;
  std::uint64_t min_degree = 6;  ///< R-MAT and web use only the mean of the two degrees.
  std::uint64_t max_degree = 15;
  std::uint64_t seed = 1;
  Model model = Model::uniform;
  double dead_ends = 0;  ///< Each node loses its out-links with this chance.
  Route route = Route::direct;
  /// Makes the graph a lift of this one, which need only live during the call. Copy c of node v is
  /// `c * n + v`, and has v's degrees and an equal part of its rank. `nodes` is rounded to whole
  /// copies, and the other fields but `seed` must keep their defaults.
  const Original* like = nullptr;
};

/// Draws a graph with the nodes 0 to `nodes` - 1. Only a lift can have self-loops, duplicate edges
/// or weights. Nothing in `build` changes the graph.
Graph generate(const GeneratorOptions& generator, const BuildOptions& build = {});

/// Returns what generate() would draw as a source, for save() and Statistics.
Source model_source(const GeneratorOptions& generator);

/// Throws what generate() would for these options, without drawing anything.
void check(const GeneratorOptions& generator, const BuildOptions& build);

/// Returns the names in the order of Model, as the flag --model spells them.
std::vector<std::string> model_names();

}  // namespace pagerank
