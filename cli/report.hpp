// The JSON report. docs/report.schema.json describes it.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "cli/run.hpp"
#include "graph/src/base/text_writer.hpp"

namespace pagerank::cli {

/// Pure ASCII, so that it is safe on a terminal too. Bytes that are not UTF-8 become U+FFFD.
std::string json_string(const std::string& text);

/// Streams a report, because a run's top nodes may be more than memory holds.
class ReportWriter {
 public:
  ReportWriter(detail::TextWriter& out, const std::string& command);
  void begin_run(const RunResult& run);
  void add_top(const TopEntry& entry);
  void end_run();
  /// Closes the text that has been written so far, which may also be a copy of it.
  static void finish(detail::TextWriter& out);

 private:
  detail::TextWriter& out_;
  bool named_ = false;
  const char* before_run_ = "";
  const char* before_entry_ = "";
};

}  // namespace pagerank::cli
