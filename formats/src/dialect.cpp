#include "formats/src/dialect.hpp"

#include <algorithm>
#include "base/src/text.hpp"
#include "formats/src/lookalikes.hpp"

namespace pagerank::detail {
namespace {

constexpr std::string_view kSourceNames =
    " source src from fromnodeid fromnode fromid sourceid sourcenode sourcenodeid srcid startid "
    "origin node1 id1 ";
constexpr std::string_view kTargetNames =
    " target dst dest destination to tonodeid tonode toid targetid targetnode targetnodeid dstid "
    "destid endid node2 id2 ";
constexpr std::string_view kWeightNames = " weight weights edgeweight wt w value ";

bool names_both_ends(const SampleRow& row) {
  return find_column(row, kSourceNames) && find_column(row, kTargetNames);
}

/// pandas and R write their row labels first, in a column without a name.
bool starts_with_index(const SampleRow& header) {
  return header.fields.size() >= 3 && (header[0].empty() || header[0] == "Unnamed: 0");
}

class Detector {
 public:
  Detector(TextInput& input, const ReadOptions& options, std::vector<std::string>& notes)
      : input_(input), options_(options), notes_(notes) {
    dialect_.separator = choose_separator(input, options);
    rows_ = sample_rows(input, dialect_.separator);
    if (!options.columns.empty()) {
      const auto given = sample_rows(options.columns, ',');
      if (given.size() != 1 || given[0].fields.size() < 2 || given[0].fields.size() > 3) {
        fail<OptionError>("--columns takes SOURCE,TARGET or SOURCE,TARGET,WEIGHT");
      }
      wanted_columns_ = given[0].fields;
    }
  }

  Dialect run() {
    data_ = rows_;
    if (const auto index = find_header()) {
      data_ = data_.subspan(*index + 1);
      skip_header(rows_[*index], *index > 0);
    } else if (options_.header.value_or(true) && !rows_.empty()) {
      take_commented_header();
    }
    choose_columns();
    dialect_.named = options_.ids == Ids::automatic
                         ? mostly_words(data_, dialect_.source, dialect_.target)
                         : options_.ids == Ids::names;
    if (dialect_.named && !header_ && !options_.header && !data_.empty()) {
      if (dialect_.weight && data_.size() > 1 && is_word(data_[0][*dialect_.weight]) &&
          looks_numeric(data_[1][*dialect_.weight])) {
        input_.refuse(
            data_[0].line,
            fmt::format(
                "the weight {} is not a number; if this row names the columns, give --header",
                excerpt(data_[0][*dialect_.weight])));
      }
      notes_.push_back(fmt::format("line {} taken as an edge (--header skips it)", data_[0].line));
    }
    dialect_.decimal = options_.decimal == DecimalMark::automatic && dialect_.weight
                           ? detect_decimal(data_, *dialect_.weight)
                           : options_.decimal;
    if (header_) {
      dialect_.most_fields = header_->fields.size();
    } else if (dialect_.named && dialect_.separator == kWhitespace && !data_.empty()) {
      dialect_.most_fields = data_[0].fields.size();
    } else if (!data_.empty() && !options_.header && parse_whole_number(data_[0][0]) > 1U) {
      dialect_.possible_count = parse_whole_number(data_[0].fields.back());
    }
    refuse_lookalikes(input_, data_, header_.has_value(), dialect_, options_);
    return dialect_;
  }

 private:
  [[nodiscard]] bool has_wanted_columns(const SampleRow& row) const {
    return std::any_of(wanted_columns_.begin(), wanted_columns_.end(), [&](const auto& name) {
      return !parse_whole_number(name) && column_named(row, name);
    });
  }

  static std::optional<std::size_t> column_named(const SampleRow& row, const std::string& name) {
    for (std::size_t column = 0; column < row.fields.size(); ++column) {
      if (lower_case(row[column]) == lower_case(name)) return column;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<std::size_t> find_header() const {
    if (!options_.header.value_or(true) || rows_.empty()) return std::nullopt;
    if (starts_with_index(rows_[0]) && (rows_.size() == 1 || !rows_[1][0].empty())) return 0;
    std::size_t leading = 0;
    for (; leading < std::min(rows_.size(), kMostTitleRows) && !numeric_edge(rows_[leading]);
         ++leading) {
      if (!names_both_ends(rows_[leading]) && !has_wanted_columns(rows_[leading])) continue;
      // Among names, the words "from to" may be an edge like those above it.
      if (only_titles_above(leading) ||
          !mostly_words(std::span(rows_).subspan(leading + 1), 0, 1)) {
        return leading;
      }
    }
    // Unknown column names show only above numbers, and titles only by another width.
    const auto rest = std::span(rows_).subspan(leading);
    const bool numbers_follow = options_.ids != Ids::names && leading > 0 && !rest.empty() &&
                                numeric_edge(rest[0]) && !mostly_words(rest, 0, 1);
    if (numbers_follow) {
      const SampleRow& last = rows_[leading - 1];
      if (is_word(last[0]) && is_word(last[1]) && only_titles_above(leading - 1)) {
        return leading - 1;
      }
    }
    if (!options_.header) return std::nullopt;
    return rows_.size() > 1 && rows_[0].fields.size() == 1 && rows_[1].fields.size() > 1 ? 1 : 0;
  }

  [[nodiscard]] bool only_titles_above(std::size_t index) const {
    return std::ranges::all_of(std::span(rows_).first(index), [&](const SampleRow& row) {
      return row.fields.size() != rows_[index].fields.size();
    });
  }

  void skip_header(SampleRow header, bool below_title) {
    skip_through(input_, header, dialect_.separator);
    notes_.push_back(
        fmt::format("{}header on line {} skipped", below_title ? "title and " : "", header.line));
    // R's write.table leaves even the empty name out.
    bool numbered =
        !data_.empty() && (dialect_.separator == kWhitespace || dialect_.separator == '\t');
    for (std::size_t i = 0; i < data_.size(); ++i) {
      numbered = numbered && data_[i].fields.size() == header.fields.size() + 1 &&
                 data_[i][0] == std::to_string(i + 1);
    }
    if (numbered && input_.lines(0).starts_with('"')) header.fields.emplace(header.fields.begin());
    header_ = std::move(header);
  }

  /// NumPy writes its header as the last comment above the data.
  void take_commented_header() {
    std::string_view sample = input_.lines(0);
    std::string_view comment;
    for (auto line = input_.line() + 1; line < rows_[0].line; ++line)
      comment = trim(take_line(sample));
    if (comment.empty()) return;
    auto commented = sample_rows(comment.substr(1), dialect_.separator);
    if (commented.empty() || !names_both_ends(commented[0]) ||
        commented[0].fields.size() != rows_[0].fields.size()) {
      return;
    }
    commented[0].line = rows_[0].line - 1;
    skip_header(commented[0], false);
  }

  [[nodiscard]] std::size_t wanted_column(std::size_t which) const {
    const std::string& name = wanted_columns_[which];
    const std::uint64_t number = parse_whole_number(name).value_or(0);
    if (number > 0) return number - 1;
    if (const auto column = header_ ? column_named(*header_, name) : std::nullopt) return *column;
    fail<InputError>("{}: no column is called {}", input_.name(), excerpt(name));
  }

  void choose_columns() {
    const SampleRow header = header_.value_or(SampleRow{});
    std::size_t width = header.fields.size();
    for (const SampleRow& row : data_) width = std::max(width, row.fields.size());
    const auto source = find_column(header, kSourceNames);
    const auto target = find_column(header, kTargetNames);
    const std::size_t first = starts_with_index(header) ? 1 : 0;
    dialect_.source = first;
    dialect_.target = first + 1;
    if (!wanted_columns_.empty()) {
      dialect_.source = wanted_column(0);
      dialect_.target = wanted_column(1);
    } else if (source && target) {
      dialect_.source = *source;
      dialect_.target = *target;
    } else if (source.value_or(first) != first || target.value_or(first + 1) != first + 1 ||
               find_column(header, kWeightNames).value_or(SIZE_MAX) < first + 2 ||
               (width > 2 && find_column(header, " id index edge edgeid ") == 0U)) {
      input_.refuse(header.line, "it is unclear which columns hold the edge; give --columns");
    }
    dialect_.type = find_column(header, " type ");

    auto weight = wanted_columns_.size() > 2 ? wanted_column(2) : find_column(header, kWeightNames);
    const std::size_t third = first + 2;
    const bool ends_lead = std::max(dialect_.source, dialect_.target) < third;
    if (!weight && ends_lead && (!header_ || (width == third + 1 && !dialect_.type)))
      weight = third;
    if (options_.weights && !weight) {
      input_.refuse(header.line, "no column is called weight; name one with --columns");
    }
    if (options_.weights) dialect_.weight = weight;
    if (header_ && width > 2) {
      notes_.push_back(fmt::format(
          "edges from {} to {}{}", excerpt(header[dialect_.source]),
          excerpt(header[dialect_.target]),
          dialect_.weight ? fmt::format(", weighted by {}", excerpt(header[*dialect_.weight]))
                          : ""));
    }

    const bool unused_weight = !options_.weights && weight && *weight < width;
    if (unused_weight) {
      notes_.push_back(fmt::format("column {} ignored (--weights uses it)", *weight + 1));
    }
    const std::size_t known = 2 + (weight ? 1 : 0) + (dialect_.type ? 1 : 0);
    if (width > known) notes_.push_back(fmt::format("extra columns ignored: {}", width - known));
  }

  TextInput& input_;
  const ReadOptions& options_;
  std::vector<std::string>& notes_;
  std::vector<std::string> wanted_columns_;
  std::vector<SampleRow> rows_;
  std::span<const SampleRow> data_;
  std::optional<SampleRow> header_;
  Dialect dialect_;
};

}  // namespace

Dialect detect_dialect(TextInput& input, const ReadOptions& options,
                       std::vector<std::string>& notes) {
  return Detector(input, options, notes).run();
}

}  // namespace pagerank::detail
