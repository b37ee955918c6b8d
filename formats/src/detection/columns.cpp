// The rule that chooses the columns of the source, the target and the weight.
#include <set>

#include "formats/src/detection/guess.hpp"

namespace pagerank::detail {
namespace {

/// The better name comes first.
constexpr std::string_view kSourceNames =
    " source src from fromnodeid fromnode fromid sourceid sourcenode sourcenodeid srcid startid "
    "origin node1 id1 ";
constexpr std::string_view kTargetNames =
    " target dst dest destination to tonodeid tonode toid targetid targetnode targetnodeid dstid "
    "destid endid node2 id2 ";
constexpr std::string_view kWeightNames = " weight weights edgeweight wt w value ";

/// Two columns are a pair if their names differ in just these words: from_uid and to_uid.
constexpr std::array<std::pair<std::string_view, std::string_view>, 11> kPairedWords{{
    {" source src from origin orig ", " target tgt dst dest destination to "},
    {" citing citer ", " cited citee "},
    {" follower ", " followee followed following "},
    {" sender ", " receiver recipient "},
    {" caller ", " callee "},
    {" linking referring referrer ", " linked referred "},
    {" start ", " end "},
    {" head ", " tail "},
    {" subject ", " object "},
    {" voter ", " candidate "},
    {" exporter ", " importer "},
}};
/// Pairs such as from_date and to_date are no nodes.
constexpr std::string_view kQuantities =
    " date time year timestamp valid lat lon lng latitude longitude x y port type pos position "
    "offset ";

using Ends = std::pair<std::size_t, std::size_t>;

/// In lower case. "fromUid", "from_uid" and "From UID" have the same.
std::vector<std::string> words_of(std::string_view name) {
  std::string spaced;
  if (name.starts_with("src") || name.starts_with("dst")) {  // As in srcaddr.
    spaced = fmt::format("{} ", name.substr(0, 3));
    name.remove_prefix(3);
  }
  for (std::size_t i = 0; i < name.size(); ++i) {
    const auto letter = static_cast<unsigned char>(name[i]);
    if (i > 0 && std::isupper(letter) != 0 &&
        std::islower(static_cast<unsigned char>(name[i - 1])) != 0)
      spaced += ' ';
    spaced += letter < 0x80 && std::isalnum(letter) == 0 ? ' ' : name[i];
  }
  std::vector<std::string> words;
  for (std::string_view rest = spaced, word; !(word = take_word(rest)).empty();)
    words.push_back(lower_case(word));
  return words;
}

bool are_pair(const std::vector<std::string>& source, const std::vector<std::string>& target) {
  const auto [one, other] = std::ranges::mismatch(source, target);
  if (source == std::vector<std::string>{"start"} || source.size() != target.size() ||
      one == source.end() || !std::equal(one + 1, source.end(), other + 1) ||
      std::ranges::any_of(source, [](const auto& word) { return is_among(word, kQuantities); })) {
    return false;
  }
  return std::ranges::any_of(kPairedWords, [from = *one, to = *other](const auto& pair) {
    return is_among(from, pair.first) && is_among(to, pair.second);
  });
}

std::optional<Ends> first_pair(const SampleRow& header) {
  constexpr std::size_t kMostColumns = 100;
  std::vector<std::vector<std::string>> names;
  for (std::size_t i = 0; i < std::min(header.fields.size(), kMostColumns); ++i)
    names.push_back(words_of(header[i].substr(0, 100)));
  for (std::size_t source = 0; source < names.size(); ++source) {
    for (std::size_t target = 0; target < names.size(); ++target) {
      if (are_pair(names[source], names[target])) return Ends{source, target};
    }
  }
  return std::nullopt;
}

/// Those that bear one of the names, the better name first.
std::vector<std::size_t> candidates(SampleRow header, std::string_view names) {
  std::vector<std::size_t> columns;
  for (std::optional<std::size_t> next;
       columns.size() < 4 && (next = find_column(header, names));) {
    columns.push_back(*next);
    header.fields[*next].clear();
  }
  return columns;
}

std::optional<Ends> named_ends(const Guess& guess, const SampleRow& header) {
  std::vector<Ends> pairs;
  for (const std::size_t source : candidates(header, kSourceNames)) {
    for (const std::size_t target : candidates(header, kTargetNames))
      pairs.emplace_back(source, target);
  }
  if (const auto pair = first_pair(header); pair && std::ranges::count(pairs, *pair) == 0)
    pairs.push_back(*pair);
  if (pairs.empty()) return std::nullopt;
  const auto score = [&](Ends ends) {
    const Likeness found = likeness(guess.rows, ends.first, ends.second);
    return std::pair(found.of_one_kind, found.shared != 0);
  };
  const Ends best = *std::ranges::max_element(pairs, {}, score);
  for (const Ends& rival : pairs) {
    // With both ends different, it is the same edge in other terms, such as ids and titles.
    if ((rival.first == best.first) == (rival.second == best.second) || score(rival) != score(best))
      continue;
    guess.parsing.warn("the edges may as well lead from {} to {}; --columns={},{} takes those",
                       excerpt(header[rival.first]), excerpt(header[rival.second]), rival.first + 1,
                       rival.second + 1);
    break;
  }
  return best;
}

std::vector<std::string> wanted_columns(const ReadOptions& options) {
  if (options.columns.empty()) return {};
  const auto given = sample_rows(options.columns, {.separator = ',', .comment_marks = ""});
  if (given.size() != 1 || given[0].fields.size() < 2 || given[0].fields.size() > 3)
    fail<OptionError>("--columns takes SOURCE,TARGET or SOURCE,TARGET,WEIGHT");
  return given[0].fields;
}

std::optional<std::size_t> column_named(const SampleRow& row, const std::string& name) {
  for (std::size_t column = 0; column < row.fields.size(); ++column) {
    if (lower_case(row[column]) == lower_case(name)) return column;
  }
  return std::nullopt;
}

std::size_t wanted_column(const std::string& name, const SampleRow& header,
                          const TextInput& input) {
  const std::uint64_t number = parse_whole_number(name).value_or(0);
  if (number > 0) return number - 1;
  if (const auto column = column_named(header, name)) return *column;
  fail<InputError>("{}: no column is called {}", input.name(), excerpt(name));
}

/// The first two, unless the header says something against that.
Ends leading_ends(const SampleRow& header, std::size_t width, const TextInput& input) {
  const std::size_t first = starts_with_index(header) ? 1 : 0;
  if (find_column(header, kSourceNames).value_or(first) != first ||
      find_column(header, kTargetNames).value_or(first + 1) != first + 1 ||
      find_column(header, kWeightNames).value_or(SIZE_MAX) < first + 2 ||
      (width > 2 && find_column(header, " id index edge edgeid ") == 0U)) {
    input.refuse(header.line, "it is unclear which columns hold the edge; give --columns");
  }
  return {first, first + 1};
}

void tell_columns(const Guess& guess, const SampleRow& header, std::optional<std::size_t> weight,
                  std::size_t width) {
  const Parsing& parsing = guess.parsing;
  const Dialect& dialect = guess.dialect;
  const auto shown = [&](std::size_t column) {
    return header[column].empty() ? fmt::format("column {}", column + 1) : excerpt(header[column]);
  };
  parsing.note("edges from {} to {}{}", shown(dialect.source), shown(dialect.target),
               parsing.options.weights ? ", weighted by " + shown(weight.value_or(0)) : "");
  if (!dialect.weight && weight && *weight < width)
    parsing.note("column {} ignored (--weights uses it)", *weight + 1);
  const std::size_t known = 2 + (weight ? 1 : 0) + (dialect.type ? 1 : 0);
  if (width > known) parsing.note("extra columns ignored: {}", width - known);
}

}  // namespace

Likeness likeness(std::span<const SampleRow> rows, std::size_t source, std::size_t target) {
  const auto kind = [](std::string_view id) {
    return std::tuple(id.empty(), looks_numeric(id), id.find("://") != std::string_view::npos);
  };
  std::set<std::string_view> sources;
  for (const SampleRow& row : rows) sources.insert(row[source]);
  std::size_t alike = 0;
  std::size_t shared = 0;
  for (const SampleRow& row : rows) {
    alike += kind(row[source]) == kind(row[target]) ? 1 : 0;
    shared += sources.contains(row[target]) ? 1 : 0;
  }
  return {2 * alike > rows.size(), shared};
}

bool names_both_ends(const SampleRow& row) {
  return (find_column(row, kSourceNames) && find_column(row, kTargetNames)) || first_pair(row);
}

bool has_wanted_columns(const SampleRow& row, const ReadOptions& options) {
  return std::ranges::any_of(wanted_columns(options), [&](const std::string& name) {
    return !parse_whole_number(name) && column_named(row, name);
  });
}

bool starts_with_index(const SampleRow& header) {
  return header.fields.size() >= 3 && (header[0].empty() || header[0] == "Unnamed: 0");
}

void choose_columns(Guess& guess) {
  const ReadOptions& options = guess.parsing.options;
  const TextInput& input = guess.parsing.input;
  Dialect& dialect = guess.dialect;
  const SampleRow header = guess.header.value_or(SampleRow{});
  std::size_t width = header.fields.size();
  for (const SampleRow& row : guess.rows) width = std::max(width, row.fields.size());

  const std::vector<std::string> wanted = wanted_columns(options);
  const auto given = [&](std::size_t which) { return wanted_column(wanted[which], header, input); };
  const auto ends = wanted.empty() ? named_ends(guess, header) : Ends{given(0), given(1)};
  std::tie(dialect.source, dialect.target) = ends ? *ends : leading_ends(header, width, input);
  dialect.type = find_column(header, " type ");

  auto weight = wanted.size() > 2 ? given(2) : find_column(header, kWeightNames);
  const std::size_t third = starts_with_index(header) ? 3 : 2;
  const bool ends_lead = std::max(dialect.source, dialect.target) < third;
  if (!weight && ends_lead && (!guess.header || (width == third + 1 && !dialect.type)))
    weight = third;
  if (options.weights && !weight) {
    input.refuse(header.line,
                 fmt::format("no column is called weight; --columns={},{},NAME takes the weights "
                             "from the column NAME",
                             dialect.source + 1, dialect.target + 1));
  }
  if (options.weights) dialect.weight = weight;
  if (dialect.has_removals) dialect.weight = third;
  guess.weight_column = weight;
  tell_columns(guess, header, weight, width);
}

}  // namespace pagerank::detail
