// Reads a choice of nodes: an id a line, a table with a column of ids, or ids with values.
#include "formats/src/node_files/node_values.hpp"
#include "formats/src/text/sample.hpp"
#include "formats/src/workbooks/workbook.hpp"

namespace pagerank {

std::vector<bool> load_node_mask(const std::string& path, const Graph& graph,
                                 const ReadOptions& read, const Note& note) {
  using namespace detail;
  TextInput input(open_content(path, {.progress = read.progress}), read.encoding);
  const Syntax syntax = choose_syntax(input, {});
  const std::vector<SampleRow> rows = sample_rows(input, syntax);
  const SampleRow top = rows.empty() ? SampleRow{} : rows[0];
  const std::size_t column = find_column(top, kIdNames).value_or(SIZE_MAX);
  const bool has_header = column != SIZE_MAX && !graph.find(top[column]);
  if (has_header) skip_through(input, top, syntax);
  const bool is_table = has_header && top.fields.size() > 1;

  std::vector<bool> mask(graph.nodes());
  UnknownIds unknown(read);
  input.locating_errors([&] {
    for (Record record; input.next(record, syntax);) {
      // A line is taken whole where it can be, as a name may hold spaces or commas.
      std::string_view id = is_table ? record[column] : trim(record.line());
      std::optional<double> value;
      if (!is_table && !graph.find(id) &&
          (record.size() == 1 || (record.size() == 2 && (value = parse_double(record[1])))))
        id = record[0];
      const auto node = find_written(graph, id);
      if (record.size() == 0 || (record.comment() && !node)) continue;
      if (!node) unknown.meet(id);
      if (node && value != 0.0) mask[*node] = true;
    }
  });
  if (std::ranges::find(mask, true) == mask.end())
    fail<InputError>("{}: it names no node of the graph", input.name());
  unknown.tell_count(note, input.name());
  return mask;
}

}  // namespace pagerank
