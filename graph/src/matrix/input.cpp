#include "graph/src/matrix/input.hpp"

#include "base/src/fail.hpp"

namespace pagerank::detail {
namespace {

/// Reads a stored matrix back by source, to stripe it differently or write it as text.
class StoredRows : public RowSource {
 public:
  explicit StoredRows(std::shared_ptr<const Stored> stored) : stored_(std::move(stored)) {
    shape_ = stored_->shape;
  }

  void read(std::uint64_t chunk, Rows& rows) const override {
    rows.reset(shape_.chunk(chunk), shape_.weighted);
    Buffer<std::uint32_t> scratch;
    const auto degrees = stored_->out_links.degrees.read(rows.sources, scratch);
    std::uint64_t announced = 0;
    for (const std::uint32_t degree : degrees) announced += degree;
    if (announced > shape_.chunk_edges) refuse();
    rows.degrees.assign(degrees.begin(), degrees.end());
    rows.allocate_edges();

    std::vector<std::uint32_t> next = rows.starts();
    stored_->store->edges_from(rows.sources, [&](Node source, Node destination, double weight) {
      const std::uint64_t row = source - rows.sources.begin;
      if (degrees[row]-- == 0) refuse();
      rows.destinations[next[row]] = destination;
      if (rows.weighted) rows.weights[next[row]] = weight;
      ++next[row];
      --announced;
    });
    if (announced != 0) refuse();
  }

 private:
  [[noreturn]] void refuse() const {
    fail<InputError>("{}: the file is damaged (its edges and degrees disagree)", stored_->name);
  }

  std::shared_ptr<const Stored> stored_;
};

}  // namespace

Job Input::job() const {
  Job job{.shape = rows->shape(), .label_bytes = labels.resident_bytes()};
  if (stored) {
    job.stored = stored->tiling;
    job.stored_as = stored->kind;
  }
  return job;
}

void Input::check(const Facts& read) const {
  if (stored && stored->facts.checksum != read.checksum) {
    fail<InputError>("{}: the file is damaged (its edges do not give its checksum)", stored->name);
  }
}

void Input::tell_summary(const Facts& read, const BuildOptions& options) const {
  if (!summary) return;
  const Summary told = summary(read);
  tell(options.note, told.line);
  for (const std::string& warning : told.warnings)
    tell(options.warning ? options.warning : options.note, warning);
}

Input input_of(Stored stored) {
  const auto shared = std::make_shared<const Stored>(std::move(stored));
  return {std::make_shared<StoredRows>(shared), shared->labels, shared};
}

}  // namespace pagerank::detail
