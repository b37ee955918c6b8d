#include "formats/src/detection/matrix_signs.hpp"

#include <set>

namespace pagerank::detail {

// A table of edges is unlikely to have more columns than this.
constexpr std::size_t kMostAttributes = 100;

bool is_true_cell(std::string_view cell) { return is_among(cell, " TRUE True true "); }
bool is_blank_cell(std::string_view cell) {
  return cell == "0" || means_missing(cell) || is_among(cell, " - . FALSE False false ");
}
std::optional<double> fraction_in(std::string_view cell) {
  const std::size_t slash = cell.find('/');
  if (slash == std::string_view::npos) return std::nullopt;
  const auto above = parse_whole_number(cell.substr(0, slash));
  const auto below = parse_whole_number(cell.substr(slash + 1));
  if (!above || !below || *below == 0) return std::nullopt;
  return static_cast<double>(*above) / static_cast<double>(*below);
}
static bool is_number(std::string_view cell) { return looks_numeric(cell) || fraction_in(cell); }
bool is_cell(std::string_view cell) {
  return is_blank_cell(cell) || is_true_cell(cell) || is_number(cell);
}

bool has_only_cells(const SampleRow& row) {
  return std::ranges::all_of(row.fields_from(1), is_cell);
}

SampleRows below_titles(SampleRows rows) {
  const auto is_wide = [](const SampleRow& row) { return row.fields.size() > 1; };
  const auto titles = static_cast<std::size_t>(std::ranges::find_if(rows, is_wide) - rows.begin());
  return titles < std::min(rows.size(), kMostTitleRows) ? rows.subspan(titles) : rows;
}

std::size_t drop_remarks(std::vector<SampleRow>& sample) {
  const SampleRows rows = below_titles(sample);
  std::size_t dropped = 0;
  for (; rows.size() > 2 && rows[0].fields.size() > 3; ++dropped) {
    const std::size_t last = rows[0].fields.size() - 1;
    const auto has_word = [&](const SampleRow& row) { return !is_cell(row[last]); };
    const auto has_number = [&](const SampleRow& row) {
      return row.fields.size() > last + 1 || (!row[last].empty() && is_cell(row[last]));
    };
    if (std::ranges::none_of(rows.subspan(1), has_word) || std::ranges::any_of(rows, has_number))
      break;
    for (SampleRow& row : sample) row.fields.resize(std::min(row.fields.size(), last));
  }
  return dropped;
}

std::optional<std::size_t> first_label(const SampleRow& top, SampleRows below) {
  if (below.empty()) return std::nullopt;
  // R, and a table between spaces, leave the corner out.
  const std::size_t first =
      top[0] == below[0][0] || below[0].fields.size() > top.fields.size() ? 0 : 1;
  std::set<std::string_view> labels(top.fields.begin() + static_cast<std::ptrdiff_t>(first),
                                    top.fields.end());
  const bool all_match = std::ranges::all_of(below, [&](const SampleRow& row) {
    return labels.erase(row[0]) != 0 && row.fields.size() + first <= top.fields.size() + 1 &&
           has_only_cells(row);
  });
  return all_match ? std::optional(first) : std::nullopt;
}

bool respells_labels(const SampleRow& top, SampleRows below) {
  bool any_differs = false;
  for (std::size_t i = 0; i < below.size(); ++i) {
    const std::string own = bare_letters(below[i][0]);
    const std::string above = bare_letters(top[i + 1]);
    if (own.empty() || (own != above && "x" + own != above) || !has_only_cells(below[i]))
      return false;
    any_differs = any_differs || below[i][0] != top[i + 1];
  }
  return any_differs && below.size() > 2;
}

bool is_default_label(std::string_view label, std::size_t place) {
  std::string digits(label);
  std::erase_if(digits,
                [](char c) { return std::string_view("VX[,]").find(c) != std::string_view::npos; });
  return digits == std::to_string(place) || digits == std::to_string(place + 1);
}

bool has_default_labels(const SampleRow& top, std::size_t first) {
  for (std::size_t i = first; i < top.fields.size(); ++i) {
    if (!is_default_label(top[i], i - first) || (i > first && top[i] == top[i - 1])) return false;
  }
  return top.fields.size() > first + 2;
}

bool opens_with_numbers(SampleRows rows) {
  const std::size_t width = rows[0].fields.size();
  return has_default_labels(rows[0], 0) &&
         (rows.size() == width + 1 || (width > kMostAttributes && rows.size() < width));
}

bool opens_matrix(const Opening& opening) {
  const ReadOptions& options = opening.options;
  if (!options.columns.empty() || options.header == false) return false;
  // An edge list is ruled out sooner by its first rows than by all of the sample.
  std::string_view rest = opening.text;
  for (std::size_t line = 0; line < 2 * kMostTitleRows; ++line) take_line(rest);
  std::string_view start = opening.text.substr(0, opening.text.size() - rest.size());
  if (rest.empty() && !opening.is_whole()) start = start.substr(0, start.find_last_of("\r\n") + 1);
  if (start.starts_with("sep=")) take_line(start);
  const char given = opening.input.separator() != 0 ? opening.input.separator() : options.separator;
  const Syntax syntax = given != 0 ? Syntax{given} : detect_separator(start);
  std::vector<SampleRow> sample = sample_rows(start, syntax);
  drop_remarks(sample);
  const SampleRows rows = below_titles(sample);
  if (rows.size() < 2 ||
      (!first_label(rows[0], rows.subspan(1)) && !respells_labels(rows[0], rows.subspan(1))))
    return false;
  const SampleRow& top = rows[0];
  const std::size_t width = std::max(top.fields.size(), rows[1].fields.size());
  if (width < 3 || (rest.empty() && opening.is_whole() && rows.size() + 1 < width)) return false;
  if (is_word(top.fields.back())) return true;
  // pandas writes a few edges without column names just as it writes a matrix without labels.
  const bool has_corner = is_word(top[0]) || top[0].empty() || width > top.fields.size();
  return has_corner && (width > 4 || density_of(rows.subspan(1), top) == Density::square);
}

Density density_of(SampleRows rows, const std::optional<SampleRow>& header) {
  if (!header && opens_with_numbers(rows)) rows = rows.subspan(rows.size() > 1 ? 1 : 0);
  const std::size_t first = !is_number(rows[0][0]) || (header && (*header)[0].empty()) ? 1 : 0;
  const std::size_t width = rows[0].fields.size() - first;
  // A matrix with a header and row labels need not be square or have only cells. Its columns show
  // by their blanks, zeros and fractions, which ids seldom are.
  const auto is_of_cells = [&](std::size_t column) {
    const auto is_no_id = [&](const SampleRow& row) {
      return is_blank_cell(row[column]) || parse_whole_number(row[column]).value_or(0) == 0;
    };
    return std::ranges::all_of(rows, [&](const SampleRow& row) { return is_cell(row[column]); }) &&
           4 * static_cast<std::size_t>(std::ranges::count_if(rows, is_no_id)) >= rows.size();
  };
  if (header && first == 1 && width > 2 && rows.size() > 2 && is_of_cells(1) && is_of_cells(2) &&
      is_of_cells(3))
    return Density::square;
  bool only_bits = true;
  // Only fractions in the first two columns count, where an edge has its ids.
  bool has_fraction = false;
  bool zero_diagonal = true;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].fields.size() != first + width) return Density::none;
    for (std::size_t column = 0; column < width; ++column) {
      const std::string_view cell = rows[i][first + column];
      if (!is_number(cell)) return Density::none;
      const auto whole = parse_whole_number(cell);
      only_bits = only_bits && whole.value_or(2) < 2;
      has_fraction = has_fraction || (column < 2 && !whole);
      zero_diagonal = zero_diagonal && (column != i || whole == 0U);
    }
  }
  const std::size_t least = only_bits || has_fraction ? 3 : zero_diagonal ? 4 : 5;
  if (width == rows.size() && width >= least) return Density::square;
  if (width > kMostAttributes && width > rows.size() && rows.size() > 3)
    return Density::square;  // The sample holds only the first rows of so wide a matrix.
  return width > 4 && width > rows.size() && !header && first == 0 ? Density::wide : Density::none;
}

}  // namespace pagerank::detail
