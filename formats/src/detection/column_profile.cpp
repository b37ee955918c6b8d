#include "formats/src/detection/column_profile.hpp"

#include <map>
#include <set>

namespace pagerank::detail {
namespace {

bool is_fraction(std::string_view id) {
  if (id.ends_with(':')) id.remove_suffix(1);
  return looks_numeric(id) && id.find_first_of(".,") != id.npos && !parse_whole_number(id) &&
         !groups_thousands(id, ',');
}

bool is_verb(std::string_view id) {
  const auto is_joint = [](const std::string& word) {
    return is_among(word, " is has of in by to with ");
  };
  return !id.empty() && id[0] >= 'a' && id[0] <= 'z' &&
         (id.ends_with('s') || id.ends_with("ed") || std::ranges::any_of(words_of(id), is_joint));
}

}  // namespace

ColumnProfile::ColumnProfile(SampleRows rows, std::size_t column) {
  std::vector<std::string_view> ids;
  for (const SampleRow& row : rows) ids.push_back(row[column]);
  const auto mostly = [&](auto test) {
    return 2 * std::ranges::count_if(ids, test) > std::ssize(ids);
  };
  distinct = std::set(ids.begin(), ids.end()).size();
  is_varied = 2 * distinct > std::min<std::size_t>(ids.size(), 20);
  is_name =
      mostly([](auto id) { return is_word(id) && (id[0] < '0' || id[0] > '9') && id[0] != '{'; });
  is_measure = mostly(is_fraction);
  is_code =
      is_measure && mostly([](auto id) { return id.find('.') > 2 && id.find(',') == id.npos; });
  has_negative =
      std::ranges::any_of(ids, [](auto id) { return id.starts_with('-') && looks_numeric(id); });
  has_gaps = mostly([](auto id) { return id.empty(); });
  has_arrows = mostly([](auto id) { return id.find("->") != id.npos; });
  has_verbs = is_name && mostly(is_verb);
}

Likeness likeness(SampleRows rows, Ends ends) {
  const auto kind = [](std::string_view id) {
    return std::pair(looks_numeric(id), id.find("://") != std::string_view::npos);
  };
  std::set<std::string_view> sources;
  for (const SampleRow& row : rows) sources.insert(row[ends.first]);
  std::size_t alike = 0;
  std::size_t shared = 0;
  for (const SampleRow& row : rows) {
    if (row[ends.first].empty() || row[ends.second].empty()) continue;
    alike += kind(row[ends.first]) == kind(row[ends.second]) ? 1 : 0;
    shared += sources.contains(row[ends.second]) ? 1 : 0;
  }
  return {2 * alike > rows.size(), shared};
}

bool determines(SampleRows rows, Ends columns) {
  std::map<std::string_view, std::string_view> seen;
  return std::ranges::all_of(rows, [&](const SampleRow& row) {
    return seen.emplace(row[columns.first], row[columns.second]).first->second ==
           row[columns.second];
  });
}

}  // namespace pagerank::detail
