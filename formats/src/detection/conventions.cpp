// This rule warns of files that are known to mean something other than their rows say.
#include "formats/src/detection/guess.hpp"

namespace pagerank::detail {
namespace {

/// Returns "Person" for the name ":START_ID(Person)".
std::string_view id_space_of(std::string_view name) {
  const std::size_t start = name.find("_ID(");
  return start == std::string_view::npos ? "" : name.substr(start + 4, name.find(')') - start - 4);
}

}  // namespace

void follow_conventions(Guess& guess) {
  const SampleRow header = guess.header.value_or(SampleRow{});
  const Ends ends{guess.dialect.source, guess.dialect.target};
  const std::array spaces{id_space_of(header[ends.first]), id_space_of(header[ends.second])};
  if (spaces[0] != spaces[1] && (!guess.dialect.named || likeness(guess.rows, ends).shared != 0)) {
    guess.reading.warn(
        "the ends are in the id spaces {} and {}, but an id that is in both is one node here; give "
        "each space's ids a prefix",
        excerpt(spaces[0]), excerpt(spaces[1]));
  }
  if (guess.undirected) return;
  const auto has_reverse = [&](const SampleRow& row) {
    return std::ranges::any_of(guess.rows, [&](const SampleRow& other) {
      return row[0] == other[1] && row[1] == other[0];
    });
  };
  if (header[0].ends_with("node1") && find_column(header, " combinedscore ") &&
      std::ranges::none_of(guess.rows, has_reverse))
    guess.reading.warn("STRING's short export lists each pair one way; " OPTION(
        "--undirected") " adds the way back");
  if (!guess.options.columns.empty()) return;
  const Ends led = guess.options.reverse ? Ends{ends.second, ends.first} : ends;
  if (!guess.is_in_memory() && !guess.header && led == ends &&
      extension_of(guess.file->input.path()) == ".cites")
    guess.reading.warn(
        "a .cites file has the cited paper first; " OPTION("--reverse") " lets rank flow to it");
  const auto match = names_both_ends(header) ? std::nullopt : loser_and_winner(header);
  if (!match || led == *match) return;
  const Ends columns = led == ends ? *match : Ends{match->second, match->first};
  guess.reading.warn(
      "to rank the winners first, edges must lead from {} to {}; {} does that",
      excerpt(header[match->first]), excerpt(header[match->second]),
      ends == Ends{match->second, match->first}
          ? OPTION("--reverse")
          : fmt::format(OPTION("--columns={},{}"), columns.first + 1, columns.second + 1));
}

}  // namespace pagerank::detail
