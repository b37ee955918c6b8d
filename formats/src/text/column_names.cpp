#include "formats/src/text/column_names.hpp"

#include <array>

namespace pagerank::detail {
namespace {

using PairedWords = std::span<const std::pair<std::string_view, std::string_view>>;

/// Two columns are a pair if their names differ in just these words: from_uid and to_uid.
constexpr std::array<std::pair<std::string_view, std::string_view>, 12> kPairedWords{{
    {" source src from origin orig referring ", " target tgt dst dest destination to "},
    {" citing citer ", " cited citee "},
    {" follower ", " followee followed following "},
    {" sender ", " receiver recipient "},
    {" caller ", " callee "},
    {" linking referring referrer ", " linked referred "},
    {" start ", " end "},
    // Knowledge graphs lead from head to tail, and graph theory the other way. So whichever column
    // comes first is the source.
    {" head ", " tail "},
    {" tail ", " head "},
    {" subject ", " object "},
    {" voter ", " candidate "},
    {" exporter ", " importer "},
}};
/// Pairs such as from_date and to_date are no nodes.
constexpr std::string_view kQuantities =
    " date time year timestamp valid lat lon lng latitude longitude x y port type pos position "
    "offset degree ";

constexpr std::string_view kOrdinaryWords =
    " actor author character child city company country customer employee entity film follower "
    "friend gene group id item link manager member movie name neighbor node outlink page paper "
    "parent people person player product protein site station tag team title url user vertex word ";

using Words = std::vector<std::string>;

bool has_word_among(const Words& name, std::string_view list) {
  return std::ranges::any_of(name, [&](std::string_view word) {
    return is_among(word.substr(0, word.find_first_of("0123456789")), list);
  });
}

bool differ_by_pair(const Words& source, const Words& target, PairedWords paired) {
  const auto [one, other] = std::ranges::mismatch(source, target);
  if (source == Words{"start"} || source.size() != target.size() || one == source.end() ||
      !std::equal(one + 1, source.end(), other + 1) || has_word_among(source, kQuantities)) {
    return false;
  }
  return std::ranges::any_of(paired, [from = *one, to = *other](const auto& pair) {
    return is_among(from, pair.first) && is_among(to, pair.second);
  });
}

template <class ArePair>
std::optional<Ends> first_pair(const SampleRow& header, ArePair are_pair) {
  constexpr std::size_t kMostColumns = 100;
  std::vector<Words> names;
  for (std::size_t i = 0; i < std::min(header.fields.size(), kMostColumns); ++i)
    names.push_back(words_of(header[i].substr(0, 100)));
  for (std::size_t source = 0; source < names.size(); ++source) {
    for (std::size_t target = 0; target < names.size(); ++target) {
      if (source != target && are_pair(names[source], names[target])) return Ends{source, target};
    }
  }
  return std::nullopt;
}

/// Returns the columns that bear one of the names, the better name first.
std::vector<std::size_t> candidates(SampleRow header, std::string_view names) {
  std::vector<std::size_t> columns;
  for (std::optional<std::size_t> next;
       columns.size() < 4 && (next = find_column(header, names));) {
    columns.push_back(*next);
    header.fields[*next].clear();
  }
  return columns;
}

}  // namespace

std::vector<std::string> words_of(std::string_view name) {
  std::vector<std::string> words(1);
  if (name.starts_with("src") || name.starts_with("dst")) {  // Names such as srcaddr are two words.
    words.emplace(words.begin(), name.substr(0, 3));
    name.remove_prefix(3);
  }
  unsigned char before = 0;
  for (const unsigned char letter : name) {
    const bool is_gap = letter < 0x80 && std::isalnum(letter) == 0;
    if (is_gap || (std::isupper(letter) != 0 && std::islower(before) != 0)) words.emplace_back();
    if (!is_gap) words.back() += static_cast<char>(std::tolower(letter));
    before = letter;
  }
  std::erase(words, "");
  return words;
}

bool is_ordinary_name(std::string_view name) {
  const auto is_ordinary = [&](std::string word) {
    word.erase(std::min(word.find_first_of("123456789"), word.size()));
    if (word.ends_with('s')) word.pop_back();
    return word.size() < 2 || is_among(word, kOrdinaryWords);
  };
  return std::ranges::all_of(words_of(name), is_ordinary);
}

std::vector<Ends> named_ends(const SampleRow& header) {
  std::vector<Ends> pairs;
  for (const std::size_t source : candidates(header, kSourceNames)) {
    for (const std::size_t target : candidates(header, kTargetNames))
      pairs.emplace_back(source, target);
  }
  const auto pair = first_pair(header, [](const Words& source, const Words& target) {
    return differ_by_pair(source, target, kPairedWords);
  });
  if (const auto start = column_named(header, "_start"), end = column_named(header, "_end");
      start && end)
    pairs.emplace_back(*start, *end);  // Neo4j exports these; without the _ they would be times.
  if (pair && std::ranges::count(pairs, *pair) == 0) pairs.push_back(*pair);
  return pairs;
}

std::optional<Ends> loosely_named_ends(const SampleRow& header) {
  constexpr std::size_t kTellingPairs = 5;  // Words such as "head" and "end" mean too much else.
  const auto are_hinted = [&](const Words& source, const Words& target) {
    if (header.fields.size() > 2 &&
        (has_word_among(source, kQuantities) || has_word_among(target, kQuantities)))
      return false;
    return std::ranges::any_of(
        PairedWords(kPairedWords).first(kTellingPairs), [&](const auto& pair) {
          return has_word_among(source, pair.first) && has_word_among(target, pair.second);
        });
  };
  // "Target URL" goes with "Referring page URL", and not with "Referring page title".
  const auto of_one_kind = first_pair(header, [&](const Words& source, const Words& target) {
    return are_hinted(source, target) && source.back() == target.back();
  });
  return of_one_kind ? of_one_kind : first_pair(header, are_hinted);
}

bool hints_at_ends(const SampleRow& row) {
  const auto is_plain = [&](std::size_t column) {
    const Words name = words_of(row[column]);
    return name.size() == 1 || (name.size() == 2 && has_word_among(name, kOrdinaryWords));
  };
  const std::optional<Ends> ends = loosely_named_ends(row);
  return ends && is_plain(ends->first) && is_plain(ends->second);
}

std::optional<Ends> loser_and_winner(const SampleRow& header) {
  static constexpr PairedWords::value_type kWords{" loser losing lost defeated lteam ",
                                                  " winner winning won wteam "};
  return first_pair(header, [](const Words& loser, const Words& winner) {
    return differ_by_pair(loser, winner, {&kWords, 1});
  });
}

std::vector<std::string> wanted_columns(const ReadOptions& options) {
  if (options.columns.empty()) return {};
  const auto given = sample_rows(options.columns, {.separator = ',', .comment_marks = ""});
  if (given.size() != 1 || given[0].fields.size() < 2 || given[0].fields.size() > 3)
    fail<OptionError>(OPTION("--columns") " takes SOURCE,TARGET or SOURCE,TARGET,WEIGHT");
  return given[0].fields;
}

std::string wanted_weight(const ReadOptions& options) {
  const std::vector<std::string> wanted = wanted_columns(options);
  return options.weight_name.empty() && wanted.size() > 2 ? wanted[2] : options.weight_name;
}

std::optional<std::size_t> column_named(const SampleRow& row, std::string_view name) {
  auto found = std::ranges::find(row.fields, name);
  if (found == row.fields.end())
    found = std::ranges::find(row.fields, lower_case(name), lower_case);
  return found != row.fields.end() ? std::optional<std::size_t>(found - row.fields.begin())
                                   : std::nullopt;
}

}  // namespace pagerank::detail
