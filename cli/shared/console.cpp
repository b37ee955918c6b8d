#include "cli/shared/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "cli/shared/values.hpp"

namespace pagerank::cli {
namespace {

constexpr std::chrono::milliseconds kRedraw{200};

void write_error_stream(const std::string& text) { std::fputs(text.c_str(), stderr); }

bool colour_allowed() {
  const char* refused = std::getenv("NO_COLOR");
  const char* terminal = std::getenv("TERM");
  return (refused == nullptr || *refused == '\0') &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

}  // namespace

Console::Console(std::string program)
    : program_(std::move(program)),
      terminal_(isatty(STDERR_FILENO) != 0),
      colour_(terminal_ && colour_allowed()),
      next_draw_(Clock::now() + kRedraw) {}

void Console::say(std::string_view label, const char* colour, std::string_view text) {
  clear();
  const std::string shown = colour_ && !label.empty()
                                ? fmt::format("\x1b[{}m{}\x1b[0m", colour, label)
                                : std::string(label);
  write_error_stream(fmt::format("{}: {}{}\n", program_, shown, printable(text)));
}

void Console::note(std::string_view text) {
  if (!quiet_) say("", "", text);
}

void Console::warn(std::string_view text) {
  if (!quiet_) say("warning: ", "33", text);
}

void Console::error(std::string_view text) { say("error: ", "31", text); }

void Console::progress(std::string_view phase, double done, double total) {
  if (quiet_ || !terminal_) return;
  const auto now = Clock::now();
  if (phase != phase_ || done < phase_last_) {
    phase_ = phase;
    phase_start_ = now;
    phase_first_ = done;
  }
  phase_last_ = done;
  if (now < next_draw_) return;
  next_draw_ = now + kRedraw;
  std::string line = context_ + phase_;
  if (total > 0 && done <= total) line += fmt::format(" {:.0f}%", 100 * done / total);
  const double spent = std::chrono::duration<double>(now - phase_start_).count();
  if (done < total && done > phase_first_ && spent > 0.5) {
    line += fmt::format(", {} left", human_seconds(spent * (total - done) / (done - phase_first_)));
  }
  write_error_stream(fmt::format("\r{:<{}}", line, std::max(drawn_, line.size())));
  drawn_ = std::max(drawn_, line.size());
}

void Console::clear() {
  if (drawn_ != 0) write_error_stream(fmt::format("\r{:<{}}\r", "", drawn_));
  drawn_ = 0;
}

void Console::attach(BuildOptions& build, SolveOptions& solve) {
  if (quiet_) return;
  build.note = solve.note = [this](std::string_view text) { note(text); };
  build.warning = [this](std::string_view text) { warn(text); };
  if (!terminal_) return;
  build.progress = solve.progress = [this](std::string_view phase, double done, double total) {
    progress(phase, done, total);
  };
}

}  // namespace pagerank::cli
