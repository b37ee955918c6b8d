#include <map>

#include "base/src/fail.hpp"
#include "graph/src/ingest/row_rules.hpp"
#include "graph/src/matrix/building/laid_out_rows.hpp"
#include "graph/src/matrix/histogram.hpp"
#include "graph/src/matrix/matrix.hpp"

namespace pagerank {
namespace {

using NodesByDegree = std::map<std::uint32_t, std::uint64_t>;

Statistics::Degrees summarise(const NodesByDegree& nodes_by_degree, const Counts& counts) {
  const auto nth = [&](std::uint64_t place) -> std::uint64_t {
    auto entry = nodes_by_degree.begin();
    for (; place >= entry->second; ++entry) place -= entry->second;
    return entry->first;
  };
  return {nth(0), static_cast<double>(nth((counts.nodes - 1) / 2) + nth(counts.nodes / 2)) / 2,
          static_cast<double>(counts.edges) / static_cast<double>(counts.nodes),
          nth(counts.nodes - 1)};
}

Histogram histogram_of(const NodesByDegree& nodes_by_degree) {
  Histogram histogram(std::bit_width(nodes_by_degree.rbegin()->first) + 1);
  for (const auto& [degree, nodes] : nodes_by_degree) histogram[std::bit_width(degree)] += nodes;
  return histogram;
}

std::span<Node> sorted_row(const detail::Rows& rows, detail::Range row) {
  const auto links = rows.destinations.span().subspan(row.begin, row.size());
  std::sort(links.begin(), links.end());
  return links;
}

}  // namespace

Statistics::Statistics(const Source& source, const BuildOptions& build)
    : input_(std::make_shared<detail::Input>(detail::GraphAccess::open(source, build))) {
  const detail::Shape& shape = input_->rows->shape();
  detail::data_budget(detail::settled(build),
                      std::max(shape.reading_bytes, shape.nodes * 4 + shape.bytes_to_read_rows()));
  if (build.memory != 0) detail::warn_if_scratch_in_ram(build);
  in_degrees_.resize(shape.nodes);
  detail::Facts facts;
  NodesByDegree by_out_degree;
  std::vector<double> out_weights;
  const bool is_tallied = dynamic_cast<const detail::LaidOutRows*>(input_->rows.get()) == nullptr;
  detail::Tally tally;
  detail::HistogramCounts lengths;
  input_->rows->for_each_chunk([&](detail::Rows& rows) {
    facts += survey(rows, out_weights);
    rows.for_each([&](Node node, detail::Range row) {
      ++by_out_degree[static_cast<std::uint32_t>(row.size())];
      for (auto edge = row.begin; edge < row.end; ++edge) {
        ++in_degrees_[rows.destinations[edge]];
        lengths.add_length(node, rows.destinations[edge]);
      }
      if (is_tallied) return;
      const auto links = sorted_row(rows, row);
      tally.self_loops += std::count(links.begin(), links.end(), node);
      tally.duplicates += links.end() - std::unique(links.begin(), links.end());
    });
  });
  input_->check(facts);
  input_->tell_summary(facts, build);
  tally += detail::GivenRows::tally_of(*input_->rows);

  NodesByDegree by_in_degree;
  for (const std::uint32_t degree : in_degrees_) ++by_in_degree[degree];
  counts = {shape.nodes, facts.edges, facts.dead_ends, facts.checksum};
  self_loops = tally.self_loops;
  duplicates = tally.duplicates;
  out_degree = summarise(by_out_degree, counts);
  in_degree = summarise(by_in_degree, counts);
  named = input_->labels.named();
  histograms = {histogram_of(by_out_degree), histogram_of(by_in_degree), lengths.histogram()};
}

std::string Statistics::id(Node node) const {
  if (node >= in_degrees_.size()) detail::fail<OptionError>("there is no node {}", node);
  return input_->labels.id(node);
}

void Statistics::for_each_node(const NodeVisit& visit) const {
  input_->rows->for_each_chunk([&](detail::Rows& rows) {
    rows.for_each([&](Node node, detail::Range row) {
      visit(node, in_degrees_[node], sorted_row(rows, row));
    });
  });
}

}  // namespace pagerank
