#include "graph/src/to_rows.hpp"

#include <numeric>

#include "graph/src/matrix/matrix.hpp"

namespace pagerank {
namespace detail {
namespace {

/// The rows of these chunks, with each one's degree in the place of its start.
SparseRows read_chunks(const RowSource& source, Range chunks, Facts& facts,
                       const std::function<void(std::uint64_t chunk)>& before_chunk) {
  const Shape& shape = source.shape();
  SparseRows all;
  all.starts.reserve(shape.nodes + 1);
  all.targets.reserve(shape.edges);
  all.weights.reserve(shape.weighted ? shape.edges : 0);
  Rows rows;
  std::vector<double> out_weights;
  for (auto chunk = chunks.begin; chunk < chunks.end; ++chunk) {
    before_chunk(chunk);
    source.read(chunk, rows);
    facts += survey(rows, out_weights);
    all.starts.insert(all.starts.end(), rows.degrees.begin(), rows.degrees.end());
    const auto append = [&](auto& whole, const auto& part) {
      whole.insert(whole.end(), part.data(), part.data() + rows.edges);
    };
    append(all.targets, rows.destinations);
    if (rows.weighted) append(all.weights, rows.weights);
  }
  return all;
}

SparseRows gather_rows(const Input& input, Team& team, const BuildOptions& build,
                       const char* phase) {
  const Shape& shape = input.rows->shape();
  Facts facts;
  SparseRows all =
      read_chunks(*input.rows, shape.chunks_of(team.index(), team.size()), facts,
                  [&](auto chunk) { tell(build.progress, phase, chunk, shape.chunks()); });
  if (team.size() > 1)
    all = {team.gather_all(all.starts), team.gather_all(all.targets), team.gather_all(all.weights)};
  all.starts.push_back(0);
  std::exclusive_scan(all.starts.begin(), all.starts.end(), all.starts.begin(), std::uint64_t{0});
  facts = team.sum(facts);
  input.check(facts);
  input.tell_summary(facts, build);
  return all;
}

}  // namespace

SparseRows whole_rows_of(const Source& source, const BuildOptions& build) {
  const Input input = GraphAccess::open(source, build);
  const Shape& shape = input.rows->shape();
  Team& team = *this_team();
  // What a team gathers passes through a message, beside the process's own part.
  const std::uint64_t copies = team.size() > 1 ? 3 : 1;
  const std::uint64_t whole = shape.nodes * 8 + shape.edges * (shape.weighted ? 12 : 4);
  data_budget(settled(build),
              std::max(shape.reading_bytes, copies * whole + shape.bytes_to_read_rows() +
                                                input.labels.resident_bytes()));
  return gather_rows(input, team, build, "reading");
}

}  // namespace detail

SparseRows to_rows(const Graph& graph, const BuildOptions& build) {
  return detail::gather_rows(detail::GraphAccess::open(graph, build), detail::team_of_one(), build,
                             "writing");
}

}  // namespace pagerank
