// Numbering replaces ids by node indices, in ascending order of id.
#pragma once

#include <string>

#include "base/src/team.hpp"
#include "graph/src/ingest/edge_log.hpp"
#include "graph/src/matrix/labels.hpp"

namespace pagerank::detail {

struct Numbering {
  Labels labels;
  std::uint64_t nodes = 0;
};

/// A NumberingJob names the blocks to renumber, and what may be spent on it.
struct NumberingJob {
  std::span<const EdgeLog::Block> blocks;
  std::uint64_t largest_id = 0;
  std::uint64_t ids = 0;  // An id is counted each time it occurs.
  std::uint64_t memory = 0;
  bool labels_on_disk = false;
  int threads = 1;
  std::string work_dir;
  Team* team = &team_of_one();  // The team's other processes hold the other blocks.
  std::uint64_t smallest_id = 0;
};

/// Nodes are the ids that occur, and those in `declared`.
Numbering number_ids(const NumberingJob& job, Range declared);

/// Replaces each id by its entry in `nodes`.
void renumber(const NumberingJob& job, std::span<const Node> nodes);

void check_node_count(std::uint64_t nodes);

}  // namespace pagerank::detail
