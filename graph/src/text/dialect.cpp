#include "graph/src/text/dialect.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "graph/src/text/escape.hpp"
#include "graph/src/text/numbers.hpp"

namespace pagerank::detail {
namespace {

constexpr std::size_t kSampleRows = 200;
constexpr std::size_t kMostTitleRows = 8;

constexpr std::string_view kSourceNames =
    " source src from fromnodeid fromnode fromid sourceid sourcenode sourcenodeid srcid startid "
    "origin node1 id1 ";
constexpr std::string_view kTargetNames =
    " target dst dest destination to tonodeid tonode toid targetid targetnode targetnodeid dstid "
    "destid endid node2 id2 ";
constexpr std::string_view kWeightNames = " weight weights edgeweight wt w value ";

/// The first column whose name, in lower case and without punctuation, is among `names`.
std::optional<std::size_t> find_column(const SampleRow& header, std::string_view names) {
  for (std::size_t column = 0; column < header.fields.size(); ++column) {
    std::string name = lower_case(header[column]);
    std::erase_if(name, [](char c) { return c >= 0 && std::isalnum(c) == 0; });
    if (!name.empty() && names.find(fmt::format(" {} ", name)) != std::string_view::npos)
      return column;
  }
  return std::nullopt;
}

bool names_both_ends(const SampleRow& row) {
  return find_column(row, kSourceNames) && find_column(row, kTargetNames);
}

bool is_word(std::string_view field) { return !field.empty() && !looks_numeric(field); }

bool numeric_edge(const SampleRow& row) { return looks_numeric(row[0]) && looks_numeric(row[1]); }

class Detector {
 public:
  Detector(TextInput& input, const ReadOptions& options, std::vector<std::string>& notes)
      : input_(input), options_(options), notes_(notes) {
    const std::string_view sample = input.lines(kSampleBytes);
    dialect_.separator = detect_separator(sample);
    rows_ = sample_rows(sample, dialect_.separator);
    for (SampleRow& row : rows_) row.line += input.line();
    if (!options.columns.empty()) {
      const auto given = sample_rows(options.columns, ',');
      if (given.size() != 1 || given[0].fields.size() < 2 || given[0].fields.size() > 3) {
        fail<OptionError>("--columns takes SOURCE,TARGET or SOURCE,TARGET,WEIGHT");
      }
      wanted_columns_ = given[0].fields;
    }
  }

  Dialect run(std::string_view last_comment) {
    data_ = rows_;
    if (const auto index = find_header()) {
      skip_header(*index);
    } else if (options_.header.value_or(true) && !rows_.empty()) {
      // NumPy writes its header as a comment.
      const auto commented = sample_rows(last_comment, dialect_.separator);
      if (!commented.empty() && names_both_ends(commented[0]) &&
          commented[0].fields.size() == rows_[0].fields.size()) {
        header_ = commented[0];
      }
    }
    choose_columns();
    dialect_.named = options_.ids == Ids::automatic
                         ? mostly_words(data_, dialect_.source, dialect_.target)
                         : options_.ids == Ids::names;
    if (dialect_.named && !header_ && !options_.header && !data_.empty()) {
      notes_.push_back(fmt::format("line {} taken as an edge (--header skips it)", data_[0].line));
    }
    dialect_.decimal = options_.decimal == DecimalMark::automatic && dialect_.weight
                           ? detect_decimal(data_, *dialect_.weight)
                           : options_.decimal;
    limit_fields();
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
    std::size_t leading = 0;
    for (; leading < std::min(rows_.size(), kMostTitleRows) && !numeric_edge(rows_[leading]);
         ++leading) {
      if (names_both_ends(rows_[leading]) || has_wanted_columns(rows_[leading])) return leading;
    }
    // Unknown column names show only above numbers, and titles only by another width.
    const auto rest = std::span(rows_).subspan(leading);
    const bool numbers_follow = options_.ids != Ids::names && leading > 0 && !rest.empty() &&
                                numeric_edge(rest[0]) && !mostly_words(rest, 0, 1);
    if (numbers_follow) {
      const SampleRow& last = rows_[leading - 1];
      const auto is_title = [&](const SampleRow& row) {
        return row.fields.size() != last.fields.size();
      };
      const auto titles = std::span(rows_).first(leading - 1);
      if (is_word(last[0]) && is_word(last[1]) && std::ranges::all_of(titles, is_title)) {
        return leading - 1;
      }
    }
    if (!options_.header) return std::nullopt;
    return rows_.size() > 1 && rows_[0].fields.size() == 1 && rows_[1].fields.size() > 1 ? 1 : 0;
  }

  void skip_header(std::size_t index) {
    header_ = rows_[index];
    data_ = std::span(rows_).subspan(index + 1);
    Record record;
    while (input_.line() < header_->line) input_.next(record, dialect_.separator);
    notes_.push_back(
        fmt::format("{}header on line {} skipped", index > 0 ? "title and " : "", header_->line));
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
    if (!wanted_columns_.empty()) {
      dialect_.source = wanted_column(0);
      dialect_.target = wanted_column(1);
    } else if (source && target) {
      dialect_.source = *source;
      dialect_.target = *target;
    } else if (source.value_or(0) != 0 || target.value_or(1) != 1 ||
               find_column(header, kWeightNames).value_or(2) < 2 ||
               (width > 2 && find_column(header, " id index edge edgeid ") == 0U)) {
      input_.refuse(header.line, "it is unclear which columns hold the edge; give --columns");
    }
    dialect_.type = find_column(header, " type ");

    auto weight = wanted_columns_.size() > 2 ? wanted_column(2) : find_column(header, kWeightNames);
    const bool ends_lead = std::max(dialect_.source, dialect_.target) < 2;
    if (!weight && ends_lead && (!header_ || (width == 3 && !dialect_.type))) weight = 2;
    if (options_.weights && !weight) {
      input_.refuse(header.line, "no column is called weight; name one with --columns");
    }
    if (options_.weights) dialect_.weight = weight;

    const bool unused_weight = !options_.weights && weight && *weight < width;
    if (unused_weight) {
      notes_.push_back(fmt::format("column {} ignored (--weights uses it)", *weight + 1));
    }
    const std::size_t known = 2 + (weight ? 1 : 0) + (dialect_.type ? 1 : 0);
    if (width > known) notes_.push_back(fmt::format("extra columns ignored: {}", width - known));
  }

  void limit_fields() {
    if (dialect_.separator != kWhitespace) {
      if (header_) dialect_.most_fields = header_->fields.size();
    } else if (dialect_.named && !data_.empty()) {
      dialect_.most_fields = (header_ ? *header_ : data_[0]).fields.size();
    }
    if (options_.format != InputFormat::automatic || header_ || dialect_.named) return;
    std::set<std::size_t> widths;
    for (const SampleRow& row : data_) {
      const auto whole = [](const std::string& field) {
        return parse_whole_number(field).has_value();
      };
      if (row.fields.size() < 2 || !std::ranges::all_of(row.fields, whole)) continue;
      widths.insert(row.fields.size());
      if (widths.size() > 2 || (widths.size() == 2 && *widths.rbegin() > 4)) {
        input_.refuse(row.line,
                      "the lines differ in length, as in an adjacency list; give "
                      "--input-format=adjacency, metis or edges");
      }
    }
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

std::vector<SampleRow> sample_rows(std::string_view sample, char separator) {
  std::vector<SampleRow> rows;
  Record record;
  std::uint64_t line = 0;
  while (!sample.empty() && rows.size() < kSampleRows && record.take(sample, separator)) {
    line += record.lines();
    if (!record.has_data()) continue;
    rows.push_back({{}, line});
    for (std::size_t i = 0; i < record.size(); ++i) rows.back().fields.emplace_back(record[i]);
  }
  return rows;
}

char detect_separator(std::string_view sample) {
  // The separator that yields most rows of numbers wins, else the one that splits most rows.
  // Spaces come last, because names hold them; commas late, because weights do.
  char best = kWhitespace;
  std::pair<std::size_t, std::size_t> best_score{0, 0};
  for (const char separator : {'\t', ';', ',', '|', kWhitespace}) {
    std::size_t numeric = 0;
    std::size_t split = 0;
    const auto rows = sample_rows(sample, separator);
    for (const SampleRow& row : rows) {
      numeric += numeric_edge(row) ? 1 : 0;
      split += row.fields.size() >= 2 ? 1 : 0;
    }
    if (separator == kWhitespace && best_score.second * 2 >= rows.size()) split = 0;
    const std::pair score{numeric * 2 >= rows.size() ? numeric : 0, split};
    if (score > best_score) {
      best_score = score;
      best = separator;
    }
  }
  return best;
}

bool mostly_words(std::span<const SampleRow> rows, std::size_t first, std::size_t second) {
  std::size_t wordy_rows = 0;
  std::size_t words = 0;
  for (const SampleRow& row : rows) {
    const int count = (is_word(row[first]) ? 1 : 0) + (is_word(row[second]) ? 1 : 0);
    wordy_rows += count > 0 ? 1 : 0;
    words += count;
  }
  return words >= 2 && wordy_rows * 2 > rows.size();
}

DecimalMark detect_decimal(std::span<const SampleRow> rows, std::size_t column) {
  for (const SampleRow& row : rows) {
    const DecimalMark mark = decimal_evidence(row[column]);
    if (mark != DecimalMark::automatic) return mark;
  }
  return DecimalMark::automatic;
}

Dialect detect_dialect(TextInput& input, const ReadOptions& options,
                       std::vector<std::string>& notes) {
  std::string last_comment;
  for (std::string_view sample = input.lines(kSampleBytes); !sample.empty();) {
    const std::string_view line = trim(take_line(sample));
    if (line.starts_with('#') || line.starts_with('%')) {
      last_comment = line.substr(1);
    } else if (!line.empty()) {
      break;
    }
  }
  return Detector(input, options, notes).run(last_comment);
}

}  // namespace pagerank::detail
