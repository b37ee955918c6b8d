#include "formats/src/detection/list_signs.hpp"

#include <set>

namespace pagerank::detail {
namespace {

/// Tells whether the id is made of numbers and the marks of a list, as "2,3" and "[2]" are.
bool joins_numbers(std::string_view id) {
  return id.find_first_not_of("0123456789;:,|\t []") == std::string_view::npos && !id.empty() &&
         !parse_whole_number(id);
}

/// Returns what stands between the marks that part or enclose the items of a list. There is at
/// least one piece.
std::vector<std::string_view> pieces_of(std::string_view field) {
  const std::string_view marks =
      field.find("://") != std::string_view::npos ? ",;|[]' " : ",;|[]':";
  std::vector<std::string_view> pieces;
  for (std::string_view rest = field; !rest.empty();) {
    if (const std::string_view piece = trim(take_before(rest, marks)); !piece.empty())
      pieces.push_back(piece);
  }
  if (pieces.empty()) pieces.push_back(field);
  return pieces;
}

}  // namespace

bool numbers_differ_in_count(SampleRows rows) {
  std::set<std::size_t> widths;
  for (const SampleRow& row : rows) {
    if (row.fields.size() > 1 && std::ranges::all_of(row.fields, [](const auto& id) {
          return parse_whole_number(id).has_value();
        }))
      widths.insert(row.fields.size());
  }
  return widths.size() > 2 || (widths.size() == 2 && *widths.rbegin() > 4);
}

bool ids_join_numbers(SampleRows rows, bool named) {
  const auto is_list = [&](const SampleRow& row) {
    const bool source_has_mark =
        joins_numbers(row[0]) && row[0][0] != '[' &&
        (row[0].ends_with(':') || row[0].find_first_of(";|\t ") != std::string::npos);
    return !row.quoted[0] &&
           (source_has_mark || (parse_whole_number(row[0]) && joins_numbers(row[1])));
  };
  return static_cast<std::size_t>(std::ranges::count_if(rows, is_list)) >
         (named ? rows.size() / 2 : 0);
}

bool pieces_are_sources(SampleRows rows, Ends ends, bool with_later_columns) {
  std::set<std::string_view> whole;
  std::set<std::string_view> cut;
  bool all_glued = true;
  for (const SampleRow& row : rows) {
    const std::string_view head = pieces_of(row[ends.first])[0];
    whole.insert(row[ends.first]);
    cut.insert(head);
    all_glued = all_glued && head != row[ends.first];
  }
  if (cut.size() != (all_glued ? whole.size() : rows.size())) return false;
  const auto hides_a_source = [&](const SampleRow& row) {
    const std::string_view own = pieces_of(row[ends.first])[0];
    for (std::size_t i = ends.second;
         i < (with_later_columns ? row.fields.size() : ends.second + 1); ++i) {
      if (i == ends.second ? whole.contains(row[i]) : looks_numeric(row[i])) continue;
      const std::vector<std::string_view> pieces = pieces_of(row[i]);
      // "Paris, TX" starts with another name, and is no list.
      const auto first = pieces.begin() + (pieces.size() > 1 && !all_glued ? 1 : 0);
      if (std::any_of(first, pieces.end(), [&](auto id) { return id != own && cut.contains(id); }))
        return true;
    }
    return row[ends.second].starts_with("['") && !own.starts_with('\'');
  };
  return rows.size() > 2 &&
         5 * static_cast<std::size_t>(std::ranges::count_if(rows, hides_a_source)) > rows.size();
}

const char* extra_in(SampleRows rows) {
  const auto counts = [](const SampleRow& row) {
    return parse_whole_number(row[1]) == row.fields.size() - 2;
  };
  const auto is_rank = [&](const SampleRow& row) {
    const bool is_constant = row[1] == rows[0][1];
    if (!looks_numeric(row[1]) || (!is_constant && parse_whole_number(row[1]))) return false;
    // Among numbers, a constant without a point is more likely a hub.
    return is_word(row[0]) ? !looks_numeric(row[2])
                           : row[1].find('.') != std::string_view::npos &&
                                 row[0].find('.') == std::string_view::npos;
  };
  const auto is_longer = [](const SampleRow& row) { return row.fields.size() > 2; };
  if (rows.size() < 3 || std::ranges::none_of(rows, is_longer)) return nullptr;
  if (std::ranges::all_of(rows, counts)) return "count of its links";
  return std::ranges::all_of(rows, is_rank) ? "start rank" : nullptr;
}

const char* fault_of_lists(SampleRows rows, std::size_t first_target) {
  const auto has_fraction = [&](const SampleRow& row) {
    return std::ranges::any_of(row.fields_from(first_target), [](auto& id) {
      return looks_numeric(id) && !parse_whole_number(id);
    });
  };
  const auto starts_with_id = [](const SampleRow& row) {
    return is_word(row[0]) || parse_whole_number(row[0]);
  };
  const auto fractions = static_cast<std::size_t>(std::ranges::count_if(rows, has_fraction));
  if (fractions != 0 && (!mostly_words(rows, 0, 0) || fractions == rows.size()) &&
      !std::ranges::none_of(rows, starts_with_id))
    return "a fraction, such as a rank, is taken as a target; keep only ids in the file";
  std::set<std::string_view> sources;
  std::size_t returns = 0;
  bool has_lists = false;
  for (const SampleRow& row : rows) {
    returns += !sources.insert(row[0]).second && row[0] != (*(&row - 1))[0] ? 1 : 0;
    has_lists = has_lists || row.fields.size() > first_target + 1;
  }
  if (!has_lists || 4 * returns < rows.size()) return nullptr;
  return "several lines have the same source; if a line's number is its source, write that first";
}

bool has_glued_ids(SampleRows rows, std::size_t first_target) {
  if (pieces_are_sources(rows, {0, first_target}, false)) return true;
  const auto is_glued = [](const std::string& id) {
    const std::string_view word = std::string_view(id).substr(0, id.find(' '));
    if (word != id && looks_numeric(word) && word.find('.') != word.npos) return true;
    return joins_numbers(id) || (id.find("://") == std::string::npos && pieces_of(id).size() > 1 &&
                                 looks_numeric(pieces_of(id).back()));
  };
  const auto has_one = [&](const SampleRow& row) {
    return std::ranges::any_of(row.fields_from(first_target), is_glued) !=
               is_glued(row.fields[0]) ||
           (joins_numbers(row[0]) && row[0][0] != '[');
  };
  return 2 * static_cast<std::size_t>(std::ranges::count_if(rows, has_one)) > rows.size();
}

}  // namespace pagerank::detail
