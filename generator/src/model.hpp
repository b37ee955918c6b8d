// A random model provides a class that derives from RandomModel, and a ModelKind that names it.
#pragma once

#include <memory>

#include "generator/src/random.hpp"
#include "graph/src/matrix/building/rows.hpp"
#include "pagerank/generate.hpp"

namespace pagerank::detail {

/// A RandomModel draws a chunk's degrees first and then its destinations, a stream at a time.
class RandomModel : public RowSource {
 public:
  explicit RandomModel(const GeneratorOptions& options);
  void read(std::uint64_t chunk, Rows& rows) const final;

 protected:
  virtual void draw_degrees(Random random, Node first, std::span<std::uint32_t> degrees) const = 0;
  /// Draws the destinations, and returns the end of what it wrote. It may lower degrees, to drop
  /// edges.
  virtual Node* draw_destinations(Random random, Node first, std::span<std::uint32_t> degrees,
                                  Node* destinations) const = 0;

  GeneratorOptions options_;
};

/// A ModelKind is a row of the table of models.
struct ModelKind {
  const char* name;
  std::shared_ptr<RandomModel> (*make)(const GeneratorOptions& options);
};

template <class SomeModel>
std::shared_ptr<RandomModel> make_model(const GeneratorOptions& options) {
  return std::make_shared<SomeModel>(options);
}

/// Throws OptionError for options that no graph can meet.
std::shared_ptr<RandomModel> checked_model(const GeneratorOptions& options);

}  // namespace pagerank::detail
