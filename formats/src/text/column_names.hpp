// These functions tell what the names of columns, or the keys of a JSON object, say about an edge.
#pragma once

#include "formats/src/text/sample.hpp"

namespace pagerank::detail {

/// In each list of names, the better name comes first.
constexpr std::string_view kSourceNames =
    " source src from fromnodeid fromnode fromid sourceid sourcenode sourcenodeid srcid startid "
    "origin node1 vertex1 id1 ";
constexpr std::string_view kTargetNames =
    " target dst dest destination to tonodeid tonode toid targetid targetnode targetnodeid dstid "
    "destid endid node2 vertex2 id2 ";
constexpr std::string_view kWeightNames = " weight weights edgeweight wt w value ";

/// Ends are the columns of a source and a target.
using Ends = std::pair<std::size_t, std::size_t>;

/// Returns the words of a name in lower case. "fromUid", "from_uid" and "From UID" have the same
/// words.
std::vector<std::string> words_of(std::string_view name);

/// Tells whether the name has only words such as "Person" or "node2", as a column's name does.
bool is_ordinary_name(std::string_view name);

/// Returns all pairs of columns that the names allow, the likelier first.
std::vector<Ends> named_ends(const SampleRow& header);
inline bool names_both_ends(const SampleRow& row) { return !named_ends(row).empty(); }
/// Returns two columns whose names have a word for a source and a word for a target, even if they
/// differ in other words too.
std::optional<Ends> loosely_named_ends(const SampleRow& header);
/// Tells whether loosely_named_ends() finds two columns, and each name is one word, or two words
/// with an ordinary one such as "node". Longer names may be the titles of nodes.
bool hints_at_ends(const SampleRow& row);
/// Returns the columns of a match's loser and its winner.
std::optional<Ends> loser_and_winner(const SampleRow& header);

/// Returns the source, the target and perhaps the weight that --columns names, or nothing without
/// that flag.
std::vector<std::string> wanted_columns(const ReadOptions& options);
/// Returns what --weights or --columns calls the weight, or an empty text if neither names it.
std::string wanted_weight(const ReadOptions& options);
/// Finds the column of that name in any letter case, but prefers an exact match.
std::optional<std::size_t> column_named(const SampleRow& row, std::string_view name);

}  // namespace pagerank::detail
