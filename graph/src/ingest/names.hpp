// The NameCollector numbers names in ascending order. Whenever the table is full, it goes to disk
// as a sorted run and starts anew. The blocks that were logged meanwhile keep that run's ids, until
// the runs are merged.
#pragma once

#include "base/src/spool.hpp"
#include "graph/src/ingest/name_table.hpp"
#include "graph/src/ingest/numbering.hpp"
#include "graph/src/ingest/raw_edges.hpp"

namespace pagerank::detail {

class NameCollector {
 public:
  NameCollector(std::uint64_t most_bytes, int threads, const std::string& work_dir);

  [[nodiscard]] const NameTable* table() const { return table_.get(); }
  /// Appends pieces of named edges to a log.
  void append(std::span<RawEdges> pieces, EdgeLog& log);
  /// Numbers the names, and renumbers the edges that append() has logged. It ignores `job.blocks`.
  Numbering number(NumberingJob job) &&;

 private:
  struct SortedRun {
    Range bytes;
    Range names;  // The run's names have these places among those of all runs.
    std::vector<EdgeLog::Block> blocks;
  };
  struct Renaming {
    std::uint32_t id;
    Node node;
  };

  void spill();
  Numbering number_resident(NumberingJob job);
  /// Writes each run's renamings at the places of its names.
  [[nodiscard]] Numbering merge(const NumberingJob& job, const Column<Renaming>& renamings) const;

  int threads_;
  std::unique_ptr<NameTable> table_;
  std::vector<EdgeLog::Block> blocks_;  // The ids in these blocks refer to the present table.
  Spool spilled_;
  std::vector<SortedRun> runs_;
};

}  // namespace pagerank::detail
