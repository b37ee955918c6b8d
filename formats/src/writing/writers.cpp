#include "formats/src/writing/writers.hpp"

#include "base/src/text.hpp"
#include "graph/src/matrix/edge_types/triplets.hpp"

namespace pagerank::detail {
namespace {

/// Names are always quoted, so that they read back whatever they hold.
void print_id(TextWriter& out, const Labels& labels, Node node, std::string_view after,
              bool is_for_people = false) {
  if (labels.named()) {
    out.print("{}{}", in_quotes(is_for_people ? printable(labels.id(node)) : labels.id(node)),
              after);
  } else {
    out.print("{}{}", labels.number(node), after);
  }
}

Facts survey_all(const RowSource& source) {
  Facts facts;
  std::vector<double> out_weights;
  source.for_each_chunk([&](Rows& rows) { facts += survey(rows, out_weights); });
  return facts;
}

void write_edges(const RowSource& source, const Labels& labels, std::string_view separator,
                 const Plan& plan, TextWriter& out) {
  source.for_each_chunk([&](Rows& rows) {
    rows.for_each([&](Node node, Range row) {
      for (auto edge = row.begin; edge < row.end; ++edge) {
        print_id(out, labels, node, separator);
        print_id(out, labels, rows.destinations[edge], rows.weighted ? separator : "\n");
        if (rows.weighted) out.print("{}\n", rows.weights[edge]);
      }
    });
    plan.report("writing", rows.sources.end, source.shape().nodes);
  });
}

void warn_of_isolated_nodes(const RowSource& source, const Plan& plan) {
  std::vector<bool> linked(source.shape().nodes);
  source.for_each_chunk([&](Rows& rows) {
    rows.for_each([&](Node node, Range row) {
      for (auto edge = row.begin; edge < row.end; ++edge) {
        linked[node] = linked[rows.destinations[edge]] = true;
      }
    });
  });
  if (const auto isolated = std::count(linked.begin(), linked.end(), false); isolated != 0) {
    tell_warning(
        plan.options,
        fmt::format("an edge list leaves out the {} nodes without edges; .mtx and .stripes "
                    "keep them",
                    isolated));
  }
}

/// Warns of the first name that a spreadsheet would run as a formula. A leading apostrophe would
/// prevent that, but it would also change the node's name.
void warn_of_formulas(const Input& input, const Plan& plan) {
  for (Node node = 0; node < input.rows->shape().nodes; ++node) {
    const std::string name = input.labels.id(node);
    if (name.find_first_of("=+-@") != 0 || looks_numeric(name)) continue;
    return tell_warning(
        plan.options,
        fmt::format(
            "a spreadsheet would run the name {} as a formula; import the file's columns as text",
            excerpt(name)));
  }
}

}  // namespace

Facts write_edge_list(const Input& input, bool csv, const Plan& plan, TextWriter& out) {
  const Facts facts = survey_all(*input.rows);
  const char* separator = csv ? "," : "\t";
  if (csv || input.labels.named()) {
    const bool weighted = input.rows->shape().weighted;
    out.print("source{}target{}{}\n", separator, weighted ? separator : "",
              weighted ? "weight" : "");
  }
  write_edges(*input.rows, input.labels, separator, plan, out);
  if (csv && input.labels.named()) warn_of_formulas(input, plan);
  if (facts.dead_ends != 0) warn_of_isolated_nodes(*input.rows, plan);
  return facts;
}

Facts write_matrix_market(const Input& input, const Plan& plan, TextWriter& out) {
  const Facts facts = survey_all(*input.rows);
  const Shape& shape = input.rows->shape();
  out.print("%%MatrixMarket matrix coordinate {} general\n{} {} {}\n",
            shape.weighted ? "real" : "pattern", shape.nodes, shape.nodes, facts.edges);
  Labels from_one;
  from_one.first = 1;
  write_edges(*input.rows, from_one, " ", plan, out);
  if (input.labels.kind != Labels::Kind::consecutive || input.labels.first != 1) {
    plan.note("Matrix Market numbers the nodes from 1, in the order of their ids");
  }
  return facts;
}

void write_triplets(const Matrix& matrix, TextWriter& out) {
  const Tiling& tiling = matrix.plan.tiling;
  const auto scanner = matrix.edges->scanner(matrix.plan);
  Rows rows;
  Buffer<std::uint32_t> scratch;
  const auto print_part = [&](const Slab& part) {
    const auto degrees = matrix.out_links.degrees.read(part.source_range, scratch);
    for_each_triplet(part, tiling, rows, [&](const Triplet& triplet) {
      print_id(out, matrix.labels, triplet.source, "\t", true);
      out.print("{}\t", degrees[triplet.source - part.source_range.begin]);
      for (std::size_t i = 0; i < triplet.destinations.size(); ++i) {
        print_id(out, matrix.labels, triplet.destinations[i], "", true);
        if (!triplet.weights.empty()) out.print(":{}", triplet.weights[i]);
        out.print("{}", i + 1 < triplet.destinations.size() ? ' ' : '\n');
      }
    });
  };
  out.print("# source\tout-degree\tdestinations\n");
  for (std::uint64_t stripe = 0; stripe < tiling.stripes.count(); ++stripe) {
    const Range block = tiling.stripes.range(stripe);
    out.print("# stripe {}: destinations {} to {}\n", stripe,
              printable(matrix.labels.id(block.begin)), printable(matrix.labels.id(block.end - 1)));
    scanner->scan({stripe, stripe + 1}, [&](const Batch& batch, bool) {
      for (const Slab& part : batch.slabs()) print_part(part);
    });
  }
}

}  // namespace pagerank::detail
