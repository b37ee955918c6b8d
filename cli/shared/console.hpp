#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "pagerank/solve.hpp"

namespace pagerank::cli {

/// The Console writes to standard error: notes, warnings, errors, and on a terminal one line of
/// progress.
class Console {
 public:
  explicit Console(std::string program);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { clear(); }

  void be_quiet() { quiet_ = true; }
  /// The line of progress shows the context, such as "3/7", in front of the phase.
  void set_context(std::string context) { context_ = std::move(context); }

  void note(std::string_view text);
  void warn(std::string_view text);
  void error(std::string_view text);
  void progress(std::string_view phase, double done, double total);
  /// Removes the line of progress.
  void clear();

  /// Sets the options' callbacks, so that the library reports to this console.
  void attach(BuildOptions& build, SolveOptions& solve);

 private:
  using Clock = std::chrono::steady_clock;

  void say(std::string_view label, const char* colour, std::string_view text);

  std::string program_;
  bool terminal_;
  bool colour_;
  bool quiet_ = false;
  std::string context_;
  std::string phase_;
  double phase_first_ = 0;
  double phase_last_ = 0;
  Clock::time_point phase_start_;
  Clock::time_point next_draw_;
  std::size_t drawn_ = 0;
};

}  // namespace pagerank::cli
