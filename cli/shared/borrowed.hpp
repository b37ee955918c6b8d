// This file lists all that the programs take from behind the public headers. None of it concerns
// graphs or ranks, so the library does not offer it.
#pragma once

#include <fmt/format.h>

// The programs' own files must appear whole or not at all, just as the library's do.
#include "base/src/output_file.hpp"
// A report says what the machine has and what a run took, or else that the system cannot tell.
#include "base/src/machine.hpp"
#include "base/src/system/system.hpp"
// Under mpirun a phase is timed across all processes, and only one of them writes.
#include "base/src/team.hpp"
// Users' text is escaped, and their numbers are read, by the same rules as in the library.
#include "base/src/text.hpp"
#include "pagerank/error.hpp"

namespace pagerank::cli {

using detail::begin_memory_peak, detail::memory_peak, detail::read_number;
using detail::ClosedPipe, detail::File, detail::OutputFile, detail::TextWriter;
using detail::counted, detail::in_quotes, detail::lower_case, detail::printable;
using detail::default_threads, detail::fail_system, detail::scratch_folder;
using detail::extension_of, detail::parse_whole_number, detail::refuse_misleading_extension;
using detail::is_among, detail::promises_other_format;
using detail::kCacheLine, detail::kKiB, detail::kMiB, detail::Range;
using detail::release_free_memory;  // A run's peak must not count what the run before it has freed.
using detail::Team, detail::this_team;
namespace os = detail::os;

template <class... Args>
[[noreturn]] void wrong_call(fmt::format_string<Args...> format, Args&&... args) {
  throw OptionError(fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace pagerank::cli
