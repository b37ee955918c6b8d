#pragma once

#include <optional>
#include <string>

#include "cli/shared/report.hpp"

namespace pagerank::cli {

enum class RankFormat { table, tsv, csv, json, brackets };
constexpr std::string_view names(RankFormat) { return "table|tsv|csv|json|brackets"; }

/// A RankWriter writes ranked nodes one by one. A name stays text in every format.
class RankWriter {
 public:
  /// With `has_queries`, each line opens with the name that begin_query() gave last.
  RankWriter(const File& file, RankFormat format, const RunResult& run, const std::string& command,
             bool has_queries = false);
  void begin_query(const ShownId& name);
  void add(const TopEntry& entry);
  /// Formats the nodes on all threads, unless memory is capped or the format is JSON.
  void add(std::span<const RankedNode> nodes, const Graph& graph);
  void finish();

 private:
  void append_line(std::string& text, std::uint64_t place, const TopEntry& entry) const;
  [[nodiscard]] std::string shown(const ShownId& id) const;

  TextWriter out_;
  RankFormat format_;
  const RunResult& run_;
  bool terminal_;
  std::optional<ReportWriter> report_;
  std::string query_;  // Each line opens with this text.
  std::uint64_t place_ = 0;
};

}  // namespace pagerank::cli
