// The judge examines what the other rules and the user's flags have made of a table. It gives
// points to each pair of columns for looking like the two ends of edges, and speaks if another pair
// beats the chosen one by a margin. A star and a bipartite graph are sound, so a target that is
// never a source is no fault by itself.
#include "formats/src/detection/guess.hpp"
#include "formats/src/detection/list_signs.hpp"

namespace pagerank::detail {
namespace {

constexpr int kMargin = 3;
/// A pair gets these points if many of its targets are sources too. Numbers get fewer than names,
/// because small ones, such as scores, may match by chance.
constexpr int kSharedNumbers = kMargin;
constexpr int kSharedNames = kSharedNumbers + kMargin;
/// A pair gets these points if it leaves out a chosen column that cannot be an end, which outweighs
/// all else.
constexpr int kRepair = kSharedNames + kMargin;

constexpr const char* kSeeColumns = "see " OPTION("--columns");
constexpr const char* kSeeSeparator = "see " OPTION("--separator") " and " OPTION("--columns");

class Judge {
 public:
  explicit Judge(const Guess& guess) : guess_(guess), rows_(guess.rows) {
    for (std::size_t column = 0; column < std::max<std::size_t>(width_, 3); ++column)
      columns_.emplace_back(rows_, column);
  }

  std::optional<Doubt> verdict() const {
    const auto rival = best_rival();
    const auto edges =
        static_cast<std::size_t>(std::ranges::count_if(rows_, [&](const SampleRow& row) {
          return !row[chosen_.first].empty() && !row[chosen_.second].empty();
        }));
    if (edges == 0) return doubt_of_no_edges(rival);
    const bool is_text = !guess_.is_in_memory();
    // In "a->b,c" and "a->b;", some other mark was taken for the separator.
    if (is_text && !guess_.header && source_.has_arrows && edges < rows_.size())
      return Doubt{"an arrow is taken as a part of an id", kWhatWeRead, true};
    if (rival && has_relation_) {
      const std::string_view relation = rows_.back()[1];
      return Doubt{excerpt(relation) + " looks like a relation between two nodes",
                   advice_for(relation.starts_with('<') ? Ends{2, 0} : *rival), !are_given_};
    }
    auto shape = are_given_ ? std::nullopt : doubt_of_shape(guess_);
    if (shape && (shape->is_sure || shape->of_matrix)) return shape;
    // Spaces cannot mark a gap, so this is another layout, and skipping rows would not mend it.
    if (!shape && is_text && !guess_.options.skip_missing &&
        guess_.dialect.syntax.separator == kWhitespace && columns_[1].has_gaps)
      return Doubt{"most lines hold only one id", kWhatWeRead, true};
    // follow_conventions has already named the right columns for a table of losers and winners.
    if (!guess_.reading.warnings.empty() && loser_and_winner(guess_.header.value_or(SampleRow{})))
      return std::nullopt;
    // Rows of differing lengths are lists rather than a table with other columns.
    if (rival && !(shape && rows_.front().fields.size() != rows_.back().fields.size()))
      return doubt_for(*rival);
    if (shape) return shape;
    if (5 * edges < rows_.size())
      return Doubt{"an edge needs two ids, and few rows have both", kSeeSeparator};
    return doubt_of_chosen();
  }

  /// Many files are sorted, so only the whole graph shows whether an end is the same in all rows.
  void doubt_constant_ends(Reading& reading) const {
    const Ends next{chosen_.second, chosen_.second + 1};
    if (!are_given_ && source_.distinct == 1 && width_ > next.second)
      reading.if_one_source = told({"all edges have the same source, which may be a tag",
                                    are_alike(next) ? advice_for(next) : kSeeColumns});
    if (target_.distinct == 1 && source_.is_name && !target_.is_name)
      reading.if_one_target =
          told({"all edges lead to the same number, which may be a value", kSeeColumns});
  }

  std::string told(const Doubt& doubt) const {
    return fmt::format("{} (read as {}); {}", doubt.cause, first_edges(chosen_), doubt.advice);
  }

 private:
  std::optional<Doubt> doubt_of_no_edges(std::optional<Ends> rival) const {
    // An export may list its nodes above its edges, and so fill the sample.
    const bool ends_are_known = (guess_.are_named || are_given_) && !rival;
    if (guess_.options.skip_missing && (ends_are_known || rows_.size() >= kSampleRows))
      return std::nullopt;
    const bool goes_on = guess_.is_in_memory() || rows_.size() + kMostTitleRows >= kSampleRows;
    const char* flags =
        ends_are_known && goes_on ? OPTION("--skip-missing") " skips such rows" : kSeeSeparator;
    return Doubt{
        fmt::format("an edge needs two ids, and no row {}has both", goes_on ? "near the top " : ""),
        rival ? advice_for(*rival) : flags, true};
  }

  Doubt doubt_for(Ends rival) const {
    if (!guess_.is_in_memory() && pieces_are_sources(rows_, rival, false))
      return {"a row looks like a source and a list of its targets",
              advice_on_lists(*guess_.file, guess_.header.has_value())};
    return {has_row_numbers_ ? "the sources look like row numbers"
                             : "two other columns look more like the ends of edges",
            advice_for(rival)};
  }

  /// Looks for faults of the chosen columns for which there is no better pair to offer.
  std::optional<Doubt> doubt_of_chosen() const {
    if (rows_.size() < 3) return std::nullopt;
    // A header or the user may say that fractions are ids.
    const bool are_ids =
        source_.is_code || guess_.are_named || (are_given_ && guess_.options.ids == Ids::names);
    if ((source_.is_measure || target_.is_measure) && !are_ids && likeness_.shared == 0)
      return Doubt{"one end looks like a measure, not an id",
                   "see " OPTION("--columns") " and " OPTION("--input-format"),
                   !guess_.dialect.named};
    if (has_row_numbers_ && guess_.dialect.named)
      return Doubt{"the sources look like row numbers",
                   "a table of titles belongs in " OPTION("--labels")};
    if (guess_.header && !guess_.are_named && !are_given_ && width_ > 2 && !is_sound_ &&
        (!likeness_.of_one_kind || width_ > 3))
      return Doubt{"the header does not say which columns hold the edge", kSeeColumns};
    return std::nullopt;
  }

  int score(Ends ends) const {
    const bool has_numbers = !source_.is_name && !target_.is_name && !guess_.are_named;
    if (ends == chosen_) {
      const bool is_trusted =
          is_sound_ || (are_given_ && target_.distinct > 1 && !target_.is_measure);
      return !is_trusted ? 0 : has_numbers ? kSharedNumbers : kSharedNames;
    }
    const ColumnProfile& source = columns_[ends.first];
    const ColumnProfile& target = columns_[ends.second];
    if (has_relation_) return ends == Ends{0, 2} && !target.is_measure ? kRepair : 0;
    if (!are_alike(ends) || target.has_negative) return 0;
    if (target_.has_gaps && target_.distinct == 1) return ends.first == chosen_.first ? kRepair : 0;
    if (rows_.size() < 3) return 0;
    if (has_row_numbers_ && ends == Ends{chosen_.second, chosen_.second + 1} && target.distinct > 1)
      return kRepair;
    const std::size_t shared = likeness(rows_, ends).shared;
    const bool of_names = source.is_name && target.is_name;
    const bool are_titles = has_numbers && determines(rows_, {chosen_.first, ends.first}) &&
                            determines(rows_, {chosen_.second, ends.second});
    const bool may_weigh =
        (guess_.weight_column == ends.first || guess_.weight_column == ends.second) &&
        (!guess_.header || guess_.are_named);
    if (5 * shared >= rows_.size() && source.is_varied && target.is_varied &&
        (of_names ? !are_titles : !may_weigh))
      return of_names ? kSharedNames : kSharedNumbers;
    return !guess_.are_named && ends.first == chosen_.first && skips_a_label(ends, shared) ? kMargin
                                                                                           : 0;
  }

  /// Tells whether the chosen target only describes an edge to the rival's target, as in "head,
  /// relation, tail" or "team, score, team, score". It is enough that the tails look like the
  /// heads, or that some of them are heads.
  bool skips_a_label(Ends rival, std::size_t shared) const {
    const ColumnProfile& tails = columns_[rival.second];
    const auto differ = [&](std::size_t one, std::size_t other) {
      return !likeness(rows_, {one, other}).of_one_kind ||
             (columns_[one].distinct == 1) != (columns_[other].distinct == 1);
    };
    if (rival == Ends{chosen_.first, chosen_.first + 2} && width_ == rival.second + 2 &&
        chosen_.second == rival.first + 1 && differ(chosen_.first, chosen_.second) &&
        !differ(rival.first, rival.second) && !differ(chosen_.second, chosen_.second + 2))
      return true;
    const bool has_few_words = target_.is_name && 2 * target_.distinct <= rows_.size();
    if (source_.is_name && tails.is_name) {
      return (has_few_words && shared != 0) ||
             (width_ == 3 && likeness_.shared == 0 && target_.distinct < rows_.size() &&
              target_.has_verbs && !source_.has_verbs && !tails.has_verbs);
    }
    const auto is_as_long = [&](const SampleRow& row) {
      return row[rival.second].size() > 3 &&
             row[rival.second].size() == rows_[0][rival.first].size();
    };
    return has_few_words && 2 * std::ranges::count_if(rows_, is_as_long) > std::ssize(rows_) &&
           !determines(rows_, {chosen_.second, rival.second});
  }

  std::optional<Ends> best_rival() const {
    std::vector<Ends> rivals;
    for (std::size_t source = 0; source < width_; ++source) {
      for (std::size_t target = source + 1; target < width_; ++target) {
        const bool is_reversed = Ends{target, source} == chosen_;
        if (!is_reversed && score({source, target}) >= score(chosen_) + kMargin)
          rivals.emplace_back(source, target);
      }
    }
    if (rivals.empty()) return std::nullopt;
    return *std::ranges::max_element(rivals, {}, [&](Ends ends) {
      return std::pair(columns_[ends.first].is_name, likeness(rows_, ends).shared);
    });
  }

  bool are_alike(Ends ends) const {
    return likeness(rows_, ends).of_one_kind && !columns_[ends.first].is_measure &&
           !columns_[ends.second].is_measure;
  }

  /// Tells whether each target but the last is its source plus 1. The sources of such a path only
  /// look like row numbers.
  bool is_path() const {
    return std::ranges::all_of(rows_.first(rows_.size() - 1), [&](const SampleRow& row) {
      return parse_whole_number(row[chosen_.second]) ==
             parse_whole_number(row[chosen_.first]).value_or(0) + 1;
    });
  }

  /// Tells whether the rows are like "a -> b" or "a likes b". The first row may be an unknown
  /// header.
  bool has_relation() const {
    const std::string_view middle = rows_.back()[1];
    const auto has_it = [&](const SampleRow& row) {
      return row[1] == middle && !row[2].starts_with('{') && is_word(row[2]) == is_word(row[0]);
    };
    return chosen_ == Ends{0, 1} && rows_.back().fields.size() > 2 &&
           (is_among(middle, " -> -- => ") || (rows_.size() > 2 && !are_given_ && is_word(middle) &&
                                               std::ranges::all_of(rows_.subspan(1), has_it)));
  }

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

  static constexpr std::size_t kMostColumns = 12;

  const Guess& guess_;
  SampleRows rows_;
  Ends chosen_{guess_.dialect.source, guess_.dialect.target};
  std::size_t width_ =
      std::min(std::max(rows_.front().fields.size(), rows_.back().fields.size()), kMostColumns);
  std::vector<ColumnProfile> columns_;
  // The chosen columns may lie beyond those that are searched for rivals.
  ColumnProfile source_{rows_, chosen_.first};
  ColumnProfile target_{rows_, chosen_.second};
  Likeness likeness_ = likeness(rows_, chosen_);
  bool is_sound_ = likeness_.of_one_kind && likeness_.shared != 0;
  bool are_given_ = !guess_.options.columns.empty();
  bool has_relation_ = has_relation();
  bool has_row_numbers_ = numbers_the_rows(rows_, chosen_.first) && rows_.size() > 2 &&
                          !guess_.are_named && !are_given_ && !is_path();
};

}  // namespace

void judge_the_edges(Guess& guess) {
  if (guess.rows.empty()) return;
  const Judge judge(guess);
  const std::optional<Doubt> doubt = judge.verdict();
  if (!doubt) return judge.doubt_constant_ends(guess.reading);
  if (doubt->is_sure) return guess.object(guess.rows[0].line, judge.told(*doubt));
  guess.reading.warn("{}", judge.told(*doubt));
}

}  // namespace pagerank::detail
