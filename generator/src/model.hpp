// What a random model has to provide.
#pragma once

#include <memory>

#include "generator/src/random.hpp"
#include "graph/src/matrix/building/rows.hpp"
#include "pagerank/generate.hpp"

namespace pagerank::detail {

/// What the random models share: degrees first, then destinations, a stream at a time.
class RandomModel : public RowSource {
 public:
  explicit RandomModel(const GeneratorOptions& options);
  void read(std::uint64_t chunk, Rows& rows) const final;

 protected:
  virtual void draw_degrees(Random random, Node first, std::span<std::uint32_t> degrees) const = 0;
  /// May lower degrees, to drop edges. Returns the end of what it wrote.
  virtual Node* draw_destinations(Random random, Node first, std::span<std::uint32_t> degrees,
                                  Node* destinations) const = 0;

  GeneratorOptions options_;
};

/// A row of the table of models.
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
