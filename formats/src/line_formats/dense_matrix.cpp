// An adjacency matrix has a row for each source and a column for each target. Labels may stand
// above the columns, before the rows, or in both places. Without any, the nodes are 0 to n - 1.
#include <cmath>
#include <set>

#include "formats/src/detection/matrix_signs.hpp"
#include "formats/src/text/weights.hpp"

namespace pagerank::detail {
namespace {

class MatrixParser {
 public:
  explicit MatrixParser(const Parsing& parsing) : parsing_(parsing) {}

  void run() {
    if (!options_.columns.empty() || !options_.weight_name.empty())
      fail<OptionError>(
          "a matrix has no columns to choose; " OPTION("--weights") " uses its values");
    find_labels();
    for (Record record; parsing_.input.next_data(record, syntax_); ++rows_) read_row(record);
    rows_have_own_labels() ? judge_labels() : check_square();
    if (!labels_.empty() && !rows_have_own_labels())
      parsing_.reading.note("the rows are in the order of the columns");
    for (std::size_t column = 0; column < width_; ++column)
      parsing_.collector.add_node(id_of(column));
    parsing_.reading.note("{} is a source", options_.reverse ? "a column" : "a row");
    tell_of_values();
  }

 private:
  void find_labels() {
    TextInput& input = parsing_.input;
    // A wide matrix has few rows in the usual sample.
    input.lines(std::max(kSampleBytes, 4 * input.lines(0).find('\n')));
    std::vector<SampleRow> sample = sample_rows(input, syntax_);
    remarks_ = drop_remarks(sample);
    if (remarks_ != 0) parsing_.reading.note("columns of words ignored: {}", remarks_);
    const SampleRows rows = below_titles(sample);
    if (rows.empty()) return;
    if (rows.size() < sample.size()) skip_through(input, *(rows.data() - 1), syntax_);
    const SampleRow& top = rows[0];
    const SampleRows below = rows.subspan(1);
    const bool is_respelled = respells_labels(top, below);
    const auto first = first_label(top, below);
    const bool has_corner = top[0].empty() ? are_distinct(top) : !is_cell(top[0]) && first == 1U;
    const bool is_short = first && below[0].fields.size() > top.fields.size();
    const bool has_header = options_.header.value_or(!has_only_cells(top) || is_short ||
                                                     has_corner || opens_with_numbers(rows));
    has_row_labels_ =
        !is_cell(rows.back()[0]) || (has_header && (top[0].empty() || first || is_respelled));
    for (std::size_t column = 1; column < top.fields.size(); ++column)
      decimal_ = settle_decimal(decimal_, has_header ? below : rows, column);
    if (!has_header) {
      for (const SampleRow& row : rows)
        width_ = std::max(width_, row.fields.size() - (has_row_labels_ ? 1 : 0));
      if (has_row_labels_) parsing_.reading.note("the columns are in the order of the rows");
      return;
    }
    skip_through(input, top, syntax_);
    const bool lacks_corner =
        !has_row_labels_ ||
        (!below.empty() && (top[0] == below[0][0] || below[0].fields.size() > top.fields.size()));
    width_ = top.fields.size() - (lacks_corner ? 0 : 1);
    // Where only one side has names, the other is in their order.
    if (is_respelled ||
        (has_row_labels_ && !first && has_default_labels(top, lacks_corner ? 0 : 1)))
      return;
    labels_.assign(top.fields.begin() + (lacks_corner ? 0 : 1), top.fields.end());
    rows_are_numbered_ = has_row_labels_ && !first && is_word(top.fields.back()) &&
                         !below.empty() && std::ranges::all_of(below, [&](const SampleRow& row) {
                           return is_default_label(row[0], &row - below.data());
                         });
    shares_labels_ = std::ranges::any_of(
        below, [&](const SampleRow& row) { return std::ranges::count(labels_, row[0]) != 0; });
    if (std::set<std::string_view>(labels_.begin(), labels_.end()).size() != width_)
      fail<LineError>("two columns of the matrix have the same label");
  }

  static bool are_distinct(const SampleRow& row) {
    return std::set<std::string_view>(row.fields.begin(), row.fields.end()).size() ==
               row.fields.size() &&
           row.fields.size() > 2;
  }

  [[nodiscard]] Id id_of(std::size_t place) const {
    return labels_.empty() ? Id(place) : named(labels_[place]);
  }
  [[nodiscard]] Id named(std::string_view label) const {
    return options_.ids == Ids::names && !label.empty() ? Id(computed(label))
                                                        : Id::of(computed(label));
  }

  void read_row(const Record& record) {
    const std::size_t first = has_row_labels_ ? 1 : 0;
    std::size_t cells = record.size() - first;
    if (cells > width_ && cells <= width_ + remarks_) cells = width_;
    // Only a separator that is no space can stand before an empty cell.
    if (cells > width_ || (cells < width_ && syntax_.separator == kWhitespace))
      fail<LineError>("the row has {} cells, and the matrix {} columns", cells, width_);
    const bool has_own_label = rows_have_own_labels();
    if (!has_own_label && rows_ == width_)
      fail<LineError>("a graph's matrix is square, and this has over {} rows", width_);
    const Id source = has_own_label ? named(record[0]) : id_of(rows_);
    if (has_own_label) parsing_.collector.add_node(source);
    if (has_row_labels_ && labels_.empty()) name_node(record[0]);
    column_sums_.resize(std::max(column_sums_.size(), cells));
    double sum = 0;
    double last = 0;
    for (std::size_t column = 0; column < cells; ++column) {
      const double value =
          value_of(record[first + column], record.mark_of(first + column, decimal_));
      if (value == 0) continue;
      parsing_.add_edge(source, id_of(column), value, options_.undirected);
      values_differ_ = values_differ_ || (last != 0 && value != last);
      sum += last = value;
      column_sums_[column] += value;
    }
    rows_sum_to_one_ = rows_sum_to_one_ && is_one_or_none(sum);
  }

  /// A column's label is not known until its row comes, so the labels are put on afterwards.
  void name_node(std::string_view label) const {
    parsing_.collector.add_node(rows_);
    if (options_.ignore_labels || !options_.labels_file.empty()) return;
    parsing_.titles.add_for_last_node(label);
    parsing_.titles.use_as_listed();
  }

  [[nodiscard]] double value_of(std::string_view cell, DecimalMark mark) const {
    if (is_blank_cell(cell)) return 0;
    if (is_true_cell(cell)) return 1;
    if (const auto fraction = fraction_in(cell)) return *fraction;
    const bool is_signed = cell.starts_with('-') && !options_.weights;
    return (is_signed ? -1 : 1) * parse_weight(cell.substr(is_signed ? 1 : 0), mark, "cell");
  }

  [[nodiscard]] bool rows_have_own_labels() const {
    return has_row_labels_ && !labels_.empty() && !rows_are_numbered_;
  }

  void judge_labels() const {
    if (is_among(column_name(labels_.back()), " total totals grandtotal sum all ")) {
      parsing_.reading.warn("the column {} is taken as a node; remove any totals",
                            excerpt(labels_.back()));
    } else if (shares_labels_ && rows_ != width_) {
      parsing_.reading.warn("it has {} and {}; it may be cut off", counted(rows_, "row"),
                            counted(width_, "column"));
    } else if (!shares_labels_ && rows_ == width_ && rows_ > 2) {
      parsing_.reading.warn(
          "its rows have other labels than its columns, and are taken as other nodes");
    }
  }

  void check_square() const {
    if (rows_ != width_) fail<LineError>("a graph's matrix is square, not {} by {}", rows_, width_);
  }

  /// Courses round a third to 0.33.
  static bool is_one_or_none(double sum) { return sum == 0 || std::abs(sum - 1) < 0.025; }

  void tell_of_values() const {
    if (!rows_sum_to_one_ && std::ranges::all_of(column_sums_, is_one_or_none)) {
      if (options_.reverse || options_.undirected) return;
      parsing_.reading.warn(
          "its columns sum to 1 and its rows do not; if a column is a source, give " OPTION(
              "--reverse") "{}",
          options_.weights ? "" : " " OPTION("--weights"));
    } else if (values_differ_ && !options_.weights) {
      parsing_.reading.warn("every cell that is not 0 is taken as an equal edge; " OPTION(
          "--weights") " uses the values");
    }
  }

  const Parsing& parsing_;
  const ReadOptions& options_ = parsing_.options;
  Syntax syntax_ = choose_syntax(parsing_.input, options_);
  DecimalMark decimal_ = options_.decimal;
  std::vector<std::string> labels_;  // These are the labels of the columns.
  bool has_row_labels_ = false;
  /// The rows' labels only number them, while the columns have names.
  bool rows_are_numbered_ = false;
  std::size_t width_ = 0;
  std::size_t remarks_ = 0;     // This counts the columns of remarks behind the matrix.
  bool shares_labels_ = false;  // Rows and columns are the same nodes.
  std::uint64_t rows_ = 0;
  std::vector<double> column_sums_;
  bool rows_sum_to_one_ = true;
  bool values_differ_ = false;  // Some row holds two different values that are not 0.
};

}  // namespace

extern const TextFormat kDenseMatrix{
    .name = "matrix",
    .title = "adjacency matrix",
    .opens = opens_matrix,
    .free_form = true,
    .parse = [](const Parsing& parsing) { MatrixParser(parsing).run(); }};

}  // namespace pagerank::detail
