// This rule chooses the columns of the source, the target and the weight.
#include "formats/src/detection/guess.hpp"

namespace pagerank::detail {
namespace {

std::pair<bool, bool> score_of(const Guess& guess, Ends ends) {
  const Likeness found = likeness(guess.rows, ends);
  return {found.of_one_kind, found.shared != 0};
}

/// Returns the first column of data. It lies behind pandas' row labels, or behind the empty columns
/// to the left of a sheet's table.
std::size_t first_column(const Guess& guess, const SampleRow& header) {
  std::size_t margin = 0;
  const auto is_blank = [&](const SampleRow& row) {
    return row[margin].empty() && margin + 2 < row.fields.size();
  };
  while (!guess.rows.empty() && header[margin].empty() && std::ranges::all_of(guess.rows, is_blank))
    ++margin;
  return margin == 0 && starts_with_index(header) ? 1 : margin;
}

/// Names such as from_url and to_page are weaker evidence, which the first columns may outweigh.
std::optional<Ends> hinted_ends(const Guess& guess, const SampleRow& header) {
  const std::optional<Ends> hinted = loosely_named_ends(header);
  const std::size_t first = first_column(guess, header);
  if (!hinted || std::max(hinted->first, hinted->second) <= first + 1) return hinted;
  const auto order = score_of(guess, *hinted) <=> score_of(guess, {first, first + 1});
  const bool wins = std::is_gt(order) || (std::is_eq(order) && guess.is_in_memory());
  const Ends taken = wins ? *hinted : Ends{first, first + 1};
  guess.reading.warn(
      "the edges are taken to lead from {} to {}; " OPTION("--columns") " says which they are",
      excerpt(header[taken.first]), excerpt(header[taken.second]));
  return wins ? hinted : std::nullopt;
}

std::optional<Ends> best_named_ends(const Guess& guess, const SampleRow& header) {
  const std::vector<Ends> pairs = named_ends(header);
  if (pairs.empty()) return hinted_ends(guess, header);
  const auto score = [&](Ends ends) { return score_of(guess, ends); };
  const Ends best = *std::ranges::max_element(pairs, {}, score);
  for (const Ends& rival : pairs) {
    // A rival that differs in both ends is the same edge in other terms, such as ids and titles.
    if ((rival.first == best.first) == (rival.second == best.second) || score(rival) != score(best))
      continue;
    guess.reading.warn(
        "the edges may as well lead from {} to {}; " OPTION("--columns={},{}") " takes those",
        excerpt(header[rival.first]), excerpt(header[rival.second]), rival.first + 1,
        rival.second + 1);
    break;
  }
  return best;
}

std::size_t wanted_column(const Guess& guess, const std::string& name, const SampleRow& header) {
  const std::uint64_t number = parse_whole_number(name).value_or(0);
  if (number > 0) return number - 1;
  if (const auto column = column_named(header, name)) return *column;
  fail<InputError>("{}: no column is called {}",
                   guess.is_in_memory() ? "the table" : guess.file->input.name(), excerpt(name));
}

/// Returns the first two columns that do not hold the user's weights. It objects if the header
/// speaks against them.
Ends leading_ends(const Guess& guess, const SampleRow& header, std::size_t width,
                  std::size_t weight) {
  const std::size_t first = first_column(guess, header);
  if (width > first + 2 && (weight == first || weight == first + 1))
    return {weight == first ? first + 1 : first, first + 2};
  if (find_column(header, kSourceNames).value_or(first) != first ||
      find_column(header, kTargetNames).value_or(first + 1) != first + 1 ||
      find_column(header, kWeightNames).value_or(SIZE_MAX) < first + 2 ||
      (width > 2 && find_column(header, " id index edge edgeid ") == 0U)) {
    guess.object(header.line,
                 "it is unclear which columns hold the edge; give " OPTION("--columns"));
  }
  return {first, first + 1};
}

void tell_columns(const Guess& guess, const SampleRow& header, std::optional<std::size_t> weight,
                  std::size_t width) {
  const Dialect& dialect = guess.dialect;
  const auto shown = [&](std::size_t column) {
    return header[column].empty() ? fmt::format("column {}", column + 1) : excerpt(header[column]);
  };
  guess.reading.note("edges from {} to {}{}", shown(dialect.source), shown(dialect.target),
                     guess.options.weights ? ", weighted by " + shown(weight.value_or(0)) : "");
  if (!dialect.weight && weight && *weight < width)
    guess.reading.ignore_weights(fmt::format("column {}", *weight + 1));
  const std::size_t known = 2 + (weight ? 1 : 0) + (dialect.type ? 1 : 0);
  if (width > known) guess.reading.note("extra columns ignored: {}", width - known);
}

}  // namespace

bool has_wanted_columns(const SampleRow& row, const ReadOptions& options) {
  std::vector<std::string> wanted = wanted_columns(options);
  wanted.push_back(options.weight_name);
  return std::ranges::any_of(wanted, [&](const std::string& name) {
    return !name.empty() && !parse_whole_number(name) && column_named(row, name);
  });
}

bool starts_with_index(const SampleRow& header) {
  return header.fields.size() >= 3 && (header[0].empty() || header[0] == "Unnamed: 0");
}

void choose_columns(Guess& guess) {
  const ReadOptions& options = guess.options;
  Dialect& dialect = guess.dialect;
  const SampleRow header = guess.header.value_or(SampleRow{});
  std::size_t width = header.fields.size();
  for (const SampleRow& row : guess.rows) width = std::max(width, row.fields.size());

  const std::vector<std::string> wanted = wanted_columns(options);
  const auto given = [&](const std::string& name) { return wanted_column(guess, name, header); };
  const std::string weight_name = wanted_weight(options);
  const auto ends =
      wanted.empty() ? best_named_ends(guess, header) : Ends{given(wanted[0]), given(wanted[1])};
  std::tie(dialect.source, dialect.target) =
      ends
          ? *ends
          : leading_ends(guess, header, width, weight_name.empty() ? SIZE_MAX : given(weight_name));
  guess.are_named = wanted.empty() ? ends.has_value() : names_both_ends(header);
  dialect.type = find_column(header, " type ");

  auto weight = !weight_name.empty() ? given(weight_name) : find_column(header, kWeightNames);
  const std::size_t third = first_column(guess, header) + 2;
  const bool ends_lead = std::max(dialect.source, dialect.target) < third;
  if (!weight && ends_lead && (!guess.header || (width == third + 1 && !dialect.type)))
    weight = third;
  if (options.weights && !weight && width == 3 && dialect.source != dialect.target &&
      std::max(dialect.source, dialect.target) < 3 && (!dialect.type || guess.is_in_memory()))
    weight = 3 - dialect.source - dialect.target;
  if (options.weights && !weight) {
    const char* cause = "no column is called weight; " OPTION(
        "--weights=NAME") " takes the weights from the column NAME";
    if (guess.is_in_memory()) throw InputError(cause);
    guess.file->input.refuse(header.line, cause);
  }
  if (options.weights) dialect.weight = weight;
  if (dialect.has_removals) dialect.weight = third;
  guess.weight_column = weight;
  tell_columns(guess, header, weight, width);
}

}  // namespace pagerank::detail
