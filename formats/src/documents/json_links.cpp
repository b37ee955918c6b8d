#include "formats/src/documents/json_links.hpp"

#include <fmt/ranges.h>

namespace pagerank::detail {

const JsonLinks::KeyValue* JsonLinks::find(std::string_view key) const {
  const KeyValue* found = nullptr;
  for (const KeyValue& member : std::span(members_).first(count_)) {
    if (member.key == key && (found == nullptr || found->depth > member.depth)) found = &member;
  }
  return found;
}

std::string_view JsonLinks::value_of(std::string_view key) const {
  const KeyValue* member = find(key);
  return member != nullptr ? std::string_view(member->value) : std::string_view();
}

void JsonLinks::take(std::string_view key) {
  constexpr std::size_t kMostKeys = 100;
  constexpr std::size_t kLongestOther = 4 * kKiB;
  const bool matters =
      key == source_key_ || key == target_key_ || document_.weight_place(key) != SIZE_MAX;
  if (count_ >= kMostKeys && (!matters || find(key) != nullptr)) return json_.skip_value();
  if (count_ == members_.size()) members_.emplace_back();
  KeyValue& member = members_[count_];
  member.key = key.substr(0, kLongestOther);
  member.is_number = json_.peek() >= '0' && json_.peek() <= '9';
  member.depth = json_.depth();
  member.is_list = json_.peek() == '[';
  json_.read_id(member.value);
  if (!matters && member.value.size() > kLongestOther) member.value = std::string();
  if (!member.value.empty()) ++count_;
}

void JsonLinks::read_member(std::string_view key) {
  if (json_.peek() == '{' && (key == "data" || key == "attributes")) {
    return json_.for_each_member([&](std::string_view inner) {
      // Gephi's attributes are the user's own, and say nothing of the edge's ends or direction.
      key == "data" || document_.weight_place(inner) != SIZE_MAX ? read_member(inner)
                                                                 : json_.skip_value();
    });
  }
  // Python writes a tuple as a list.
  const bool may_be_tuple =
      is_among(key, " source target from to ") || std::ranges::count(wanted_, key) != 0;
  json_.peek() == '{' || (json_.peek() == '[' && !may_be_tuple) ? json_.skip_value() : take(key);
}

bool JsonLinks::has_ends() {
  if (wanted_.empty() && find("source") != nullptr) source_key_ = "source";
  if (wanted_.empty() && find("target") != nullptr) target_key_ = "target";
  if ((wanted_.empty() || edges_ != 0) && find(source_key_) != nullptr &&
      find(target_key_) != nullptr)
    return true;
  SampleRow keys;
  for (const KeyValue& member : std::span(members_).first(count_))
    keys.fields.push_back(member.key);
  std::vector<Ends> ends;
  if (wanted_.empty()) {
    ends = named_ends(keys);
  } else if (const auto source = column_named(keys, wanted_[0]),
             target = column_named(keys, wanted_[1]);
             source && target) {
    ends = {{*source, *target}};
  }
  if (ends.empty()) return false;
  // Graphviz leads from the tail, even if a tool has sorted the keys.
  if (wanted_.empty() && find("_gvid") != nullptr && keys[ends[0].first] == "head")
    std::swap(ends[0].first, ends[0].second);
  source_key_ = keys[ends[0].first];
  target_key_ = keys[ends[0].second];
  if (edges_ == 0)
    parsing_.reading.note("edges from {} to {}", excerpt(source_key_), excerpt(target_key_));
  return true;
}

void JsonLinks::add_edge() {
  if (!has_ends()) {
    std::vector<std::string> keys;
    for (const KeyValue& member : std::span(members_).first(std::min<std::size_t>(count_, 10))) {
      if (!is_among(member.key, " id type label name weight ")) keys.push_back(excerpt(member.key));
    }
    fail<LineError>("the link has no id as its source or its target{}",
                    keys.size() < 2 || edges_ != 0
                        ? R"(; an edge is an object such as {"source": "a", "target": "b"})"
                        : fmt::format("; " OPTION("--columns=SOURCE,TARGET") " names two of {}",
                                      fmt::join(keys, ", ")));
  }
  const KeyValue& source = *find(source_key_);
  const KeyValue& target = *find(target_key_);
  ends_are_numbers_ = ends_are_numbers_ && (source.is_number || source.key == "from") &&
                      (target.is_number || target.key == "to");
  targets_are_lists_ = targets_are_lists_ && target.is_list && !source.is_list;
  Preferred weight;
  for (const KeyValue& member : std::span(members_).first(count_)) {
    const std::size_t place = document_.weight_place(member.key);
    if (place != SIZE_MAX && find(member.key) == &member) weight.offer(place, member.value);
  }
  const bool is_undirected =
      value_of("directed") == "false" || (has_own_directions && value_of("undirected") == "true") ||
      lower_case(value_of(find("Type") != nullptr ? "Type" : "type")) == "undirected";
  document_.add_edge(Id::of(source.value), Id::of(target.value), weight.value, is_undirected);
  has_directed_edges = has_directed_edges || value_of("directed") == "true";
  ++edges_;
  forget();
}

void JsonLinks::read_list() {
  json_.for_each_item([&, place = std::size_t{0}]() mutable {
    if (place == 2 && json_.peek() == '{') {
      json_.for_each_member([this](std::string_view key) { read_member(key); });
    } else if (place < 3) {
      take(std::array{"source", "target", "weight"}[place]);
    } else {
      fail<LineError>(
          "an edge is a list of its source, its target and perhaps its weight; write a matrix as "
          "CSV");
    }
    ++place;
  });
  const auto is_chance = [](const KeyValue& member) {
    return member.is_number && parse_double(member.value).value_or(2) <= 1;
  };
  only_chances_ = only_chances_ && count_ > 1 &&
                  std::ranges::all_of(std::span(members_).first(count_), is_chance);
  list_size_ = count_;
}

bool JsonLinks::judge_first_list() const {
  const SampleRow pair{{std::string(value_of("source")), std::string(value_of("target"))}};
  if (const std::vector<Ends> ends = named_ends(pair); !ends.empty()) {
    if (ends[0].first != 0) fail<LineError>("a list must have its source first");
    parsing_.reading.note("header skipped");
    return true;
  }
  if (is_word(value_of("weight")))
    parsing_.reading.warn(
        "a list's third item, as {}, is not taken as its target; for triples, write CSV",
        excerpt(value_of("weight")));
  return false;
}

void JsonLinks::read() {
  forget();
  if (json_.peek() == '[') {
    read_list();
    if (edges_ == 0 && judge_first_list()) return;
  } else {
    json_.for_each_member([this](std::string_view key) { read_member(key); });
  }
  add_edge();
}

}  // namespace pagerank::detail
