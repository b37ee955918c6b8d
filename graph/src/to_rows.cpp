#include "graph/src/to_rows.hpp"

#include <numeric>

#include "graph/src/matrix/matrix.hpp"

namespace pagerank {
namespace detail {
namespace {

SparseRows gather_rows(const Input& input, Team& team, const BuildOptions& build,
                       const char* phase) {
  const Shape& shape = input.rows->shape();
  const Range chunks = shape.chunks_of(team.index(), team.size());
  Facts facts;
  SparseRows all;  // Until all rows are there, `starts` holds their degrees.
  all.starts.reserve(shape.nodes + 1);
  all.targets.reserve(shape.edges);
  all.weights.reserve(shape.weighted ? shape.edges : 0);
  Rows rows;
  std::vector<double> out_weights;
  for (auto chunk = chunks.begin; chunk < chunks.end; ++chunk) {
    tell(build.progress, phase, chunk, shape.chunks());
    input.rows->read(chunk, rows);
    facts += survey(rows, out_weights);
    all.starts.insert(all.starts.end(), rows.degrees.begin(), rows.degrees.end());
    const auto append = [&](auto& whole, const auto& part) {
      whole.insert(whole.end(), part.data(), part.data() + rows.edges);
    };
    append(all.targets, rows.destinations);
    if (rows.weighted) append(all.weights, rows.weights);
  }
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
