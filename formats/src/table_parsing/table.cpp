#include "pagerank/table.hpp"

#include "formats/src/detection/guess.hpp"
#include "formats/src/table_parsing/twins.hpp"
#include "graph/src/matrix/matrix.hpp"

namespace pagerank {
namespace detail {
namespace {

static_assert(Table::kSampleRows == kSampleRows);

SampleRow row_of(const std::vector<std::string>& fields) {
  return {fields, 0, std::vector<bool>(fields.size())};
}

}  // namespace
}  // namespace detail

Table::Table(std::span<const std::vector<std::string>> rows, const ReadOptions& read,
             const BuildOptions& build) {
  using namespace detail;
  if (rows.empty() || rows[0].size() < 2)
    fail<InputError>("edges need two columns, and the table has {}",
                     rows.empty() ? 0 : rows[0].size());
  Reading reading;
  const SampleRow header = row_of(rows[0]);
  Guess guess{read, reading};
  guess.header = header;
  for (const auto& row : rows.subspan(1, std::min(rows.size() - 1, kSampleRows)))
    guess.rows.push_back(row_of(row));
  guess_table(guess);

  source = guess.dialect.source;
  target = guess.dialect.target;
  weight = guess.dialect.weight ? guess.dialect.weight : find_column(header, kWeightNames);
  if (std::max({source, target, weight.value_or(0)}) >= header.fields.size())
    fail<OptionError>(ABOUT("columns") "the table has only {} columns", header.fields.size());
  if (!read.weights && (weight == source || weight == target)) weight.reset();
  type = guess.dialect.type;
  names_ends = guess.are_named;
  skips_missing_ = read.skip_missing;
  for (const std::string& warning : reading.warnings) tell_warning(build, warning);
}

void Table::check(const Graph& graph, const BuildOptions& build) const {
  using namespace detail;
  const Matrix& matrix = *GraphAccess::matrix(graph);
  const auto warn = [&](const std::string& warning) {
    if (!warning.empty()) tell_warning(build, warning);
  };
  if (!graph.named()) return;
  warn(warning_of_twins(matrix.labels, matrix.nodes(), matrix.plan.options.threads,
                        std::max(matrix.plan.spare_bytes, kMiB)));
  for (const std::string_view spelling : kMissingSpellings) {
    if (!skips_missing_ && graph.find(spelling)) return warn(doubt_of_missing(spelling));
  }
}

bool Table::is_missing(std::string_view id) { return detail::means_missing(id); }

}  // namespace pagerank
