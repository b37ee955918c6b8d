// The body of an edge list or a Matrix Market file is read in waves of pieces that are parsed in
// parallel. Pieces are cut at line ends. If one turns out to end inside quotes, those behind it are
// parsed again in the next wave.
#include "base/src/parallel.hpp"
#include "formats/src/table_parsing/team_parse.hpp"

namespace pagerank::detail {
namespace {

std::vector<std::string_view> cut_pieces(std::string_view text, std::size_t count) {
  std::vector<std::string_view> pieces;
  for (; !text.empty(); --count) {
    std::string_view rest = text.substr(text.size() / count);
    take_line(rest);
    pieces.push_back(text.substr(0, text.size() - rest.size()));
    text = rest;
  }
  return pieces;
}

/// Consumes a piece, and adds what it held to `all`.
void accept(PieceResult piece, TextInput& input, PieceResult& all) {
  const std::uint64_t lines_before = input.line();
  input.consume(piece.consumed, piece.lines);
  if (!piece.error.empty()) input.refuse(input.line(), piece.error);
  all.add(std::move(piece), lines_before);
}

void tell_findings(const PieceResult& all, const Parsing& parsing, const Dialect& dialect) {
  if (all.records != 0 && all.incomplete == all.records)
    fail<InputError>("{}: no row has two ids, so no edge is left; see " OPTION(
                         "--separator") " and " OPTION("--columns"),
                     parsing.input.name());
  if (all.comments != 0) parsing.reading.note("comment lines skipped: {}", all.comments);
  if (all.undirected != 0)
    parsing.reading.note("undirected by the Type column: {}", all.undirected);
  if (all.incomplete != 0)
    parsing.reading.note("rows with a missing id, and so no edge: {}", all.incomplete);
  if (all.unweighted != 0)
    parsing.reading.warn("edges without a weight, which count as 1: {}", all.unweighted);
  for (const auto& [kind, doubt] : all.doubts)
    parsing.reading.warn("line {}: {}", doubt.first, doubt.second);
  if (const std::string padded = all.padding.warning(); !padded.empty() && !dialect.last_id)
    parsing.reading.warn("{}", padded);
}

PieceResult parse_to_the_end(const Parsing& parsing, const Dialect& dialect, bool mirrored) {
  TextInput& input = parsing.input;
  Collector& collector = parsing.collector;
  if (!input.compressed()) input.read_with(collector.threads());
  std::vector<RawEdges> edges(collector.pieces());
  std::vector<PieceResult> results(edges.size());
  PieceResult all;
  std::uint64_t parsed_bytes = 0;
  bool in_one_piece = false;
  for (std::string_view text = input.lines(0); !text.empty();) {
    const auto pieces = cut_pieces(
        text,
        in_one_piece ? 1 : std::min<std::uint64_t>(edges.size(), ceil_div(text.size(), 8 * kKiB)));
    parsed_bytes += text.size();
    // Names take more room than numbers.
    const std::size_t wave_bytes =
        edges.size() * collector.piece_bytes_after(parsed_bytes) / (dialect.named ? 2 : 1);
    const std::size_t unpackers = input.compressed() ? 1 : 0;
    bool must_unpack = input.compressed();
    parallel_for(unpackers + pieces.size(), collector.threads(), [&](std::size_t item, int worker) {
      // Only the calling thread may report progress, as it does while a pipe stalls.
      if (worker == 0 && std::exchange(must_unpack, false)) input.unpack_ahead(wave_bytes);
      if (item < unpackers) return;
      const std::size_t piece = item - unpackers;
      edges[piece].names.table = collector.name_table();
      results[piece] = parse_piece(pieces[piece], dialect, mirrored, edges[piece]);
    });
    const bool stuck = results[0].consumed == 0;
    std::size_t accepted = 0;
    for (bool whole = true; whole && accepted < pieces.size(); ++accepted) {
      whole = results[accepted].consumed == pieces[accepted].size();
      accept(std::move(results[accepted]), input, all);
    }
    collector.add_pieces(std::span(edges).first(accepted));
    for (const std::string& id : std::exchange(all.lone_ids, {}))
      collector.add_node(parse_id(id, dialect));
    if (!stuck) {
      text = input.lines(wave_bytes);
    } else if (pieces.size() == 1) {
      text = input.more_lines_than(text);
    }
    in_one_piece = stuck;
  }
  return all;
}

}  // namespace

std::uint64_t parse_edge_records(const Parsing& parsing, const Dialect& dialect, bool mirrored) {
  const auto parse = [&] { return parse_to_the_end(parsing, dialect, mirrored); };
  // Names get their numbers from one table, which a team does not share.
  std::optional<PieceResult> all = dialect.named ? std::nullopt : parse_in_parts(parsing, parse);
  if (!all) all = parse();
  tell_findings(*all, parsing, dialect);
  return all->records;
}

}  // namespace pagerank::detail
