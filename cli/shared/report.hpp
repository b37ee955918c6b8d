// docs/report.schema.json describes the JSON report that is written here.
#pragma once

#include <span>
#include <string>

#include "cli/shared/run.hpp"

namespace pagerank::cli {

/// A ReportWriter streams its report, because a run's top nodes may be more than memory holds.
class ReportWriter {
 public:
  ReportWriter(const File& file, const std::string& command);
  void begin_run(const RunResult& run);
  void add_top(const TopEntry& entry);
  /// Copies what write_top() wrote, and so replaces the calls of add_top().
  void add_written_top(const File& file, Range bytes);
  void end_run();
  /// Each of `programs` is a JSON object.
  void finish(std::span<const std::string> findings = {},
              std::span<const std::string> programs = {});

  static void write_top(const File& file, std::span<const TopEntry> top);

 private:
  const File& file_;
  TextWriter out_;
  bool has_entries_ = false;
  const char* before_run_ = "";
};

}  // namespace pagerank::cli
