// The judge of what the other rules and the user's flags have made of a table. It asks whether the
// chosen columns look like the two ends of edges, and whether two others look more so. A star and a
// bipartite graph are sound, so a target that is never a source is no fault by itself.
#include <map>
#include <set>

#include "formats/src/detection/guess.hpp"
#include "formats/src/detection/list_signs.hpp"
#include "formats/src/line_formats/adjacency.hpp"

namespace pagerank::detail {
namespace {

class Judge {
 public:
  explicit Judge(const Guess& guess) : guess_(guess), rows_(guess.rows) {}

  std::optional<Doubt> verdict() const {
    const ReadOptions& options = guess_.options;
    const auto rival = best_rival();
    const auto is_edge = [&](const SampleRow& row) {
      return !row[source_].empty() && !row[target_].empty();
    };
    if (std::ranges::none_of(rows_, is_edge)) {
      // An export may list its nodes above its edges, and so fill the sample.
      const bool ends_are_known = (are_named_ || are_given_) && !rival;
      if (options.skip_missing && (ends_are_known || rows_.size() >= kSampleRows))
        return std::nullopt;
      const bool goes_on = guess_.is_in_memory() || rows_.size() + kMostTitleRows >= kSampleRows;
      return Doubt{fmt::format("an edge needs two ids, and no row {}has both",
                               goes_on ? "near the top " : ""),
                   rival ? advice_for(*rival)
                   : ends_are_known && goes_on
                       ? OPTION("--skip-missing") " skips such rows"
                       : "see " OPTION("--separator") " and " OPTION("--columns"),
                   true};
    }
    if (has_arrows_in_ids())
      return Doubt{"an arrow is taken as a part of an id", kWhatWeRead, true};
    if (rival && has_relation())
      return Doubt{excerpt(rows_.back()[1]) + " looks like a relation between two nodes",
                   advice_for(rows_.back()[1].starts_with('<') ? Ends{2, 0} : *rival), !are_given_};
    auto shape = are_given_ ? std::nullopt : doubt_of_shape(guess_);
    if (shape && (shape->is_sure || shape->of_matrix)) return shape;
    if (has_lone_ids() && !shape) return Doubt{"most lines hold only one id", kWhatWeRead, true};
    // The conventions have then named the right columns.
    if (!guess_.reading.warnings.empty() && loser_and_winner(guess_.header.value_or(SampleRow{})))
      return std::nullopt;
    // Rows of differing lengths are lists rather than a table with other columns.
    if (rival && !(shape && rows_.front().fields.size() != rows_.back().fields.size())) {
      if (!guess_.is_in_memory() && pieces_are_sources(rows_, *rival, false))
        return Doubt{"a row looks like a source and a list of its targets",
                     advice_on_lists(*guess_.file, guess_.header.has_value())};
      return Doubt{has_row_numbers() ? "the sources look like row numbers"
                                     : "two other columns look more like the ends of edges",
                   advice_for(*rival)};
    }
    if (shape) return shape;
    if (5 * static_cast<std::size_t>(std::ranges::count_if(rows_, is_edge)) < rows_.size())
      return Doubt{"an edge needs two ids, and few rows have both",
                   "see " OPTION("--separator") " and " OPTION("--columns")};
    const auto is_code = [](auto id) { return id.find('.') > 2 && id.find(',') == id.npos; };
    // Ids such as 0704.0001 have a point too, and a header or the user may say that they are ids.
    const bool of_codes = (mostly(source_, is_code) && is_measure(source_)) || are_named_ ||
                          (are_given_ && options.ids == Ids::names);
    if ((is_measure(source_) || is_measure(target_)) && !of_codes && chosen_.shared == 0 &&
        rows_.size() > 2)
      return Doubt{"one end looks like a measure, not an id",
                   "see " OPTION("--columns") " and " OPTION("--input-format"),
                   !guess_.dialect.named};
    if (has_row_numbers() && guess_.dialect.named)
      return Doubt{"the sources look like row numbers",
                   "a table of titles belongs in " OPTION("--labels")};
    if (guess_.header && !are_named_ && !are_given_ && width_ > 2 && rows_.size() > 2 &&
        !is_sound() && (!chosen_.of_one_kind || width_ > 3))
      return Doubt{"the header does not say which columns hold the edge",
                   "see " OPTION("--columns")};
    return std::nullopt;
  }

  /// Many files are sorted, so only the whole graph shows whether an end is the same in all rows.
  void doubt_constant_ends(Reading& reading) const {
    const Ends next{target_, target_ + 1};
    if (!are_given_ && distinct(source_) == 1 && width_ > next.second)
      reading.if_one_source =
          told({"all edges have the same source, which may be a tag",
                are_alike(next) ? advice_for(next) : "see " OPTION("--columns")});
    if (distinct(target_) == 1 && is_name(source_) && !is_name(target_))
      reading.if_one_target = told(
          {"all edges lead to the same number, which may be a value", "see " OPTION("--columns")});
  }

  std::string told(const Doubt& doubt) const {
    return fmt::format("{} (read as {}); {}", doubt.cause, first_edges({source_, target_}),
                       doubt.advice);
  }

 private:
  std::string first_edges(Ends ends) const {
    std::string edges;
    for (const SampleRow& row : rows_.first(std::min<std::size_t>(rows_.size(), 2)))
      edges += fmt::format("{}{} -> {}", edges.empty() ? "" : ", ", excerpt(row[ends.first]),
                           excerpt(row[ends.second]));
    return edges;
  }
  std::string advice_for(Ends ends) const {
    return fmt::format(OPTION("--columns={},{}") " gives {}", ends.first + 1, ends.second + 1,
                       first_edges(ends));
  }

  template <class Test>
  bool mostly(std::size_t column, Test test) const {
    return 2 * static_cast<std::size_t>(std::ranges::count_if(
                   rows_, [&](const SampleRow& row) { return test(row[column]); })) >
           rows_.size();
  }
  bool is_measure(std::size_t column) const {
    return mostly(column, [](auto id) {
      if (id.ends_with(':')) id.remove_suffix(1);
      return looks_numeric(id) && id.find_first_of(".,") != id.npos && !parse_whole_number(id) &&
             !groups_thousands(id, ',');
    });
  }
  /// Dates and times are none.
  bool is_name(std::size_t column) const {
    return mostly(column, [](auto id) {
      return is_word(id) && (id[0] < '0' || id[0] > '9') && id[0] != '{';
    });
  }
  std::size_t distinct(std::size_t column) const {
    std::set<std::string_view> values;
    for (const SampleRow& row : rows_) values.insert(row[column]);
    return values.size();
  }
  bool is_varied(std::size_t column) const {
    return 2 * distinct(column) > std::min<std::size_t>(rows_.size(), 20);
  }
  /// As an id does its title.
  bool determines(std::size_t column, std::size_t other) const {
    std::map<std::string_view, std::string_view> seen;
    return std::ranges::all_of(rows_, [&](const SampleRow& row) {
      return seen.emplace(row[column], row[other]).first->second == row[other];
    });
  }
  bool are_alike(Ends ends) const {
    return likeness(rows_, ends).of_one_kind && !is_measure(ends.first) && !is_measure(ends.second);
  }
  bool is_sound() const { return chosen_.of_one_kind && chosen_.shared != 0; }

  bool has_row_numbers() const {
    const auto first = parse_whole_number(rows_[0][source_]).value_or(2);
    bool is_path = true;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (parse_whole_number(rows_[i][source_]) != first + i) return false;
      is_path = is_path &&
                (i + 1 == rows_.size() || parse_whole_number(rows_[i][target_]) == first + i + 1);
    }
    return rows_.size() > 2 && first <= 1 && !is_path && !are_named_ && !are_given_;
  }

  /// Whether the rows are like "a -> b" or "a likes b". The first row may be an unknown header.
  bool has_relation() const {
    const std::string_view middle = rows_.back()[1];
    const auto has_it = [&](const SampleRow& row) {
      return row[1] == middle && !row[2].starts_with('{') && is_word(row[2]) == is_word(row[0]);
    };
    return source_ == 0 && target_ == 1 && rows_.back().fields.size() > 2 &&
           (is_among(middle, " -> -- => ") || (rows_.size() > 2 && !are_given_ && is_word(middle) &&
                                               std::ranges::all_of(rows_.subspan(1), has_it)));
  }

  /// Without a separator to mark a gap, so many rows without a target are some other layout, and
  /// skipping them would give a wrong graph.
  bool has_lone_ids() const {
    return !guess_.is_in_memory() && !guess_.options.skip_missing &&
           guess_.dialect.syntax.separator == kWhitespace &&
           mostly(1, [](auto id) { return id.empty(); });
  }

  /// Whether the rows are like "a->b,c" or "a->b;", where some other mark was taken for the
  /// separator.
  bool has_arrows_in_ids() const {
    const auto lacks_target = [&](const SampleRow& row) { return row[target_].empty(); };
    return !guess_.is_in_memory() && !guess_.header && std::ranges::any_of(rows_, lacks_target) &&
           mostly(source_, [](auto id) { return id.find("->") != id.npos; });
  }

  /// As "causes" or "is_part_of" are, in the middle of a knowledge graph's triples.
  bool are_verbs(std::size_t column) const {
    return mostly(column, [](std::string_view id) {
      const auto is_joint = [](const std::string& word) {
        return is_among(word, " is has of in by to with ");
      };
      return !id.empty() && id[0] >= 'a' && id[0] <= 'z' &&
             (id.ends_with('s') || id.ends_with("ed") ||
              std::ranges::any_of(words_of(id), is_joint));
    });
  }

  /// Whether the columns repeat in kind, as in "team, score, team, score".
  bool has_two_halves(Ends rival) const {
    const auto differ = [&](std::size_t one, std::size_t other) {
      return !likeness(rows_, {one, other}).of_one_kind ||
             (distinct(one) == 1) != (distinct(other) == 1);
    };
    return rival.first == source_ && rival.second == source_ + 2 && width_ == source_ + 4 &&
           differ(source_, target_) && !differ(source_, source_ + 2) &&
           !differ(target_, target_ + 2);
  }

  bool beats_the_chosen(Ends rival) const {
    const std::size_t source = rival.first;
    const std::size_t target = rival.second;
    if (has_relation()) return rival == Ends{0, 2} && !is_measure(2);
    const auto is_negative = [&](const SampleRow& row) {
      return row[target].starts_with('-') && looks_numeric(row[target]);
    };
    if (!are_alike(rival) || std::ranges::any_of(rows_, is_negative)) return false;
    if (distinct(target_) == 1 && rows_[0][target_].empty()) return source == source_;
    if (rows_.size() < 3) return false;
    if (has_row_numbers() && rival == Ends{target_, target_ + 1} && distinct(target) > 1)
      return true;
    const std::size_t shared = likeness(rows_, rival).shared;
    const bool shares_many = 5 * shared >= rows_.size() && is_varied(source) && is_varied(target);
    const bool of_names = is_name(source) && is_name(target);
    // Small numbers, such as scores, recur by chance, and names do not.
    if (of_names && !is_name(source_) && !is_name(target_) && !are_named_)
      return shares_many && !(determines(source_, source) && determines(target_, target));
    if (is_sound() || (are_given_ && distinct(target_) > 1 && !is_measure(target_))) return false;
    const bool may_be_weight = guess_.weight_column == target || guess_.weight_column == source;
    if (shares_many && (of_names || !may_be_weight || (guess_.header && !are_named_))) return true;
    if (are_named_ || source != source_) return false;
    // In "head, relation, tail", few tails need be heads. But they look like them, or some are.
    const auto as_long = [&](auto id) {
      return id.size() > 3 && id.size() == rows_[0][source].size();
    };
    const bool few_words = is_name(target_) && 2 * distinct(target_) <= rows_.size();
    const bool has_verbs = width_ == 3 && of_names && chosen_.shared == 0 &&
                           distinct(target_) < rows_.size() && are_verbs(target_) &&
                           !are_verbs(source) && !are_verbs(target);
    return has_verbs || has_two_halves(rival) ||
           (few_words &&
            (of_names ? shared != 0 : mostly(target, as_long) && !determines(target_, target)));
  }

  std::optional<Ends> best_rival() const {
    std::vector<Ends> rivals;
    for (std::size_t source = 0; source < width_; ++source) {
      for (std::size_t target = source + 1; target < width_; ++target) {
        const bool is_chosen = std::minmax(source_, target_) == std::minmax(source, target);
        if (!is_chosen && beats_the_chosen({source, target})) rivals.emplace_back(source, target);
      }
    }
    if (rivals.empty()) return std::nullopt;
    return *std::ranges::max_element(rivals, {}, [&](Ends ends) {
      return std::pair(is_name(ends.first), likeness(rows_, ends).shared);
    });
  }

  static constexpr std::size_t kMostColumns = 12;

  const Guess& guess_;
  std::span<const SampleRow> rows_;
  std::size_t source_ = guess_.dialect.source;
  std::size_t target_ = guess_.dialect.target;
  std::size_t width_ =
      std::min(std::max(rows_.front().fields.size(), rows_.back().fields.size()), kMostColumns);
  Likeness chosen_ = likeness(rows_, {source_, target_});
  bool are_given_ = !guess_.options.columns.empty();
  bool are_named_ = guess_.are_named;
};

}  // namespace

Likeness likeness(std::span<const SampleRow> rows, Ends ends) {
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

void judge_the_edges(Guess& guess) {
  if (guess.rows.empty()) return;
  const Judge judge(guess);
  const std::optional<Doubt> doubt = judge.verdict();
  if (!doubt) return judge.doubt_constant_ends(guess.reading);
  if (doubt->is_sure) return guess.object(guess.rows[0].line, judge.told(*doubt));
  guess.reading.warn("{}", judge.told(*doubt));
}

}  // namespace pagerank::detail
