// A Guess holds what the rules of detection know of an edge list so far. rules.cpp lists the rules
// in order.
#pragma once

#include "formats/src/detection/column_profile.hpp"
#include "formats/src/text_format.hpp"

namespace pagerank::detail {

/// A file may declare these counts of its own size. Only its end shows whether they are right.
struct Declared {
  std::uint64_t line = 0;
  std::optional<std::uint64_t> nodes{};
  std::optional<std::uint64_t> edges{};
  std::optional<std::uint64_t> either{};  // A lone number may count either the nodes or the edges.
  /// The held row is a first row that has been consumed. It is an edge after all unless the counts
  /// fit.
  std::optional<SampleRow> held_row{};
  bool held_row_is_odd = false;  // No sampled row below the held row has as many fields.
  bool in_comment = false;
};

struct Guess {
  const ReadOptions& options;
  Reading& reading;
  const Parsing* file = nullptr;  // The file is null for a table in memory.
  Dialect dialect{};
  std::vector<SampleRow> rows{};  // The sample holds only rows that are not consumed yet.
  std::optional<SampleRow> header{};
  Declared counts{};
  /// The weight column is set even if weights are not wanted.
  std::optional<std::size_t> weight_column{};
  bool has_count_lines = false;
  bool undirected = false;
  bool are_named = false;  // The header says which columns hold the ends.

  [[nodiscard]] bool is_in_memory() const { return file == nullptr; }
  /// Tells whether the user has said how the table is laid out.
  [[nodiscard]] bool layout_is_given() const {
    return options.header || !options.columns.empty() || options.ids == Ids::names;
  }
  /// Consumes the first rows of the sample.
  void skip_rows(std::size_t count);
  /// Throws for a file, and warns for a table in memory, whose cells at least are certain.
  void object(std::uint64_t line, const std::string& cause) const;
};

std::optional<InputFormat> follow_signature(const Opening& opening);
std::optional<InputFormat> refuse_other_formats(const Opening& opening);
std::optional<InputFormat> follow_extension(const Opening& opening);

void read_preamble(Guess& guess);
void skip_listed_nodes(Guess& guess);
void find_separator(Guess& guess);
void skip_count_lines(Guess& guess);
void find_header(Guess& guess);
void choose_columns(Guess& guess);
void tell_names_from_numbers(Guess& guess);
void weigh_comment_marks(Guess& guess);
void spot_missing_values(Guess& guess);
void find_decimal_mark(Guess& guess);
void follow_conventions(Guess& guess);
void judge_the_edges(Guess& guess);
void hold_possible_counts(Guess& guess);
void doubt_the_first_row(Guess& guess);
void doubt_the_given_header(Guess& guess);

/// Applies the rules for an edge list in a file.
Guess guess_dialect(const Parsing& parsing);
/// Applies the rules for a table in memory to the header and the rows in `guess`.
void guess_table(Guess& guess);

/// Checks the declared counts once the `rows` below them are read. It may declare nodes, add the
/// held row as an edge, warn or throw.
void settle_counts(const Guess& guess, std::uint64_t rows);

/// A Doubt gives a reason why the edges may be wrong, and what the user can do about it.
struct Doubt {
  std::string cause;
  std::string advice;  // Flags that the advice spells out have been tried on the sample.
  bool is_sure = false;
  bool of_matrix = false;
};
/// Asks whether the rows are no edges at all, but lists of targets or the rows of a matrix.
std::optional<Doubt> doubt_of_shape(const Guess& guess);

/// Tells whether the row has a column that --columns names.
bool has_wanted_columns(const SampleRow& row, const ReadOptions& options);
/// pandas and R write their row labels first, in a column without a name.
bool starts_with_index(const SampleRow& header);

}  // namespace pagerank::detail
