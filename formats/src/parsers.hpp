// What the parsers of the text formats work with, and what they share.
#pragma once

#include <string>
#include <vector>

#include "formats/src/dialect.hpp"
#include "graph/src/ingest/collector.hpp"

namespace pagerank::detail {

/// What every parser works with.
struct Parsing {
  TextInput& input;
  const ReadOptions& options;
  const BuildOptions& build;
  Collector& collector;
  std::vector<std::string>& notes;
};

/// One id at the start of each line.
void parse_node_list(const Parsing& parsing);

/// Reads one edge a record to the end of the input, in parallel where it can. Returns how many.
std::uint64_t parse_edge_records(const Parsing& parsing, const Dialect& dialect, bool mirrored);

/// These throw LineError.
std::uint64_t parse_id(std::string_view field, const Dialect& dialect, Collector& collector);
std::uint64_t parse_count(std::string_view field, const char* what);
/// Declares nodes 1 to `nodes`, unless that is out of all proportion to `entries`.
void declare_nodes(Collector& collector, std::uint64_t nodes, std::uint64_t entries);

/// Throws unless the header's count is what the file held.
void check_count(const TextInput& input, const char* what, std::uint64_t declared,
                 std::uint64_t found);

}  // namespace pagerank::detail
