// Matrix Market's coordinate form has a banner, the sizes, and then a line for each entry.
#include "formats/src/text_format.hpp"

namespace pagerank::detail {
namespace {

bool is_banner(std::string_view line) {
  return lower_case(take_word(line)).ends_with("%matrixmarket");
}

bool opens_matrix_market(const Opening& opening) {
  std::string_view text = opening.text;
  std::string_view line;
  while (line.empty() && !text.empty()) line = trim(take_line(text));
  return is_banner(line);
}

/// Returns whether the matrix is symmetric.
bool read_banner(const Parsing& parsing, const Record& record) {
  const std::string field = lower_case(record[3]);
  const std::string symmetry = lower_case(record[4]);
  if (lower_case(record[1]) != "matrix" || lower_case(record[2]) != "coordinate") {
    fail<LineError>("only 'matrix coordinate' files hold a graph; save the matrix as a sparse one");
  }
  const bool symmetric = symmetry != "general";
  if (symmetric && symmetry != "symmetric" && symmetry != "skew-symmetric" &&
      symmetry != "hermitian") {
    fail<LineError>("unknown symmetry {}", excerpt(record[4]));
  }
  if (parsing.options.weights &&
      (field == "pattern" || field == "complex" || symmetry == "skew-symmetric")) {
    fail<LineError>("a {} {} matrix has no weights to use; leave out " OPTION("--weights"),
                    printable(field), symmetry);
  }
  if (symmetric) parsing.reading.note("undirected, as the file says");
  if (!parsing.options.weights && field != "pattern") {
    parsing.reading.ignore_weights("values");
  }
  return symmetric;
}

void take_size_line(TextInput& input, Record& record) {
  const std::vector<SampleRow> rows = sample_rows(input, {});
  const bool opens_with_entry = !rows.empty() && rows[0].fields.size() == 2;
  while (input.next(record)) {
    if (record.has_data()) return;
    // Some collections comment the line of sizes out, so that the file reads as an edge list too.
    if (!opens_with_entry || input.line() + 1 != rows[0].line || !record.comment()) continue;
    std::string_view sizes = trim(record.line()).substr(1);
    if (record.take(sizes)) return;
  }
  fail<LineError>("the size line is missing");
}

void parse_matrix_market(const Parsing& parsing) {
  Record record;
  while (parsing.input.next(record) && record.size() == 0) {
  }
  const bool has_banner = is_banner(record.line());
  const bool symmetric = has_banner && read_banner(parsing, record);
  if (has_banner || !record.has_data()) take_size_line(parsing.input, record);
  if (!has_banner && (record.size() != 3 || record[0] != record[1])) {
    fail<LineError>(
        "a Matrix Market file starts with %%MatrixMarket; for a plain edge list give " OPTION(
            "--input-format=edges"));
  }
  if (!has_banner && !parsing.options.undirected) {
    parsing.reading.warn(
        "it has no %%MatrixMarket line, and is taken as directed; if it is symmetric, give " OPTION(
            "--undirected"));
  }
  const std::uint64_t rows = parse_count(record[0], "rows");
  const std::uint64_t columns = parse_count(record[1], "columns");
  const std::uint64_t entries = parse_count(record[2], "entries");
  if (rows != columns) fail<LineError>("a graph's matrix is square, not {} by {}", rows, columns);
  declare_nodes(parsing.collector, rows, entries);

  Dialect dialect{.decimal = parsing.options.decimal, .last_id = rows};
  if (parsing.options.weights) dialect.weight = 2;
  check_count(parsing.input, "entries", entries,
              parse_edge_records(parsing, dialect, symmetric || parsing.options.undirected));
}

}  // namespace

extern const TextFormat kMatrixMarket{.name = "mtx",
                                      .title = "Matrix Market",
                                      .extensions = " .mtx ",
                                      .opens = opens_matrix_market,
                                      .parse = parse_matrix_market};

}  // namespace pagerank::detail
