// Replaces ids by node indices, in ascending order of id.
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>

#include "graph/src/ingest/edge_log.hpp"
#include "graph/src/matrix/labels.hpp"

namespace pagerank::detail {

struct Numbering {
  Labels labels;
  std::uint64_t nodes = 0;
};

/// The blocks to renumber, and what may be spent on it.
struct NumberingJob {
  std::span<const EdgeLog::Block> blocks;
  std::uint64_t largest_id = 0;
  std::uint64_t ids = 0;  // With repeats.
  std::uint64_t memory = 0;
  bool labels_on_disk = false;
  int threads = 1;
  std::string work_dir;
};

/// Nodes are the ids that occur, and those in `declared`.
Numbering number_ids(const NumberingJob& job, Range declared);

/// Gives each name a provisional id while a file is read.
class NameTable {
 public:
  std::uint64_t id_of(std::string_view name);
  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
  [[nodiscard]] Numbering number(const NumberingJob& job) const;

 private:
  std::deque<std::string> names_;
  std::unordered_map<std::string_view, Node> ids_;
  std::uint64_t bytes_ = 0;
  std::uint64_t letters_ = 0;
};

}  // namespace pagerank::detail
