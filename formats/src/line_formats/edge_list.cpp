// An edge list has a row for each edge, in whatever dialect of CSV or plain text the first rows
// show.
#include "formats/src/detection/guess.hpp"
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

void parse_edge_list(const Parsing& parsing) {
  const Guess guess = guess_dialect(parsing);
  if (guess.dialect.has_removals) parsing.collector.expect_removals();
  if (!guess.undirected && !guess.dialect.type) parsing.reading.note(kReadAsDirected);
  settle_counts(guess, parse_edge_records(parsing, guess.dialect, guess.undirected));
}

}  // namespace

extern const TextFormat kEdgeList{
    .name = "edges", .title = "edge list", .free_form = true, .parse = parse_edge_list};

}  // namespace pagerank::detail
