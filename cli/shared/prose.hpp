// Several tables have these sentences and cells in common.
#pragma once

#include <string>
#include <vector>

#include "pagerank/check.hpp"

namespace pagerank::cli {

/// Wraps the text as an item of a list. A command, which follows a line break, is never cut.
std::string wrapped(const std::string& text);

/// Returns a table's cell for so many bytes, in MiB. It is "-" if they are unknown.
std::string mib_cell(std::optional<std::uint64_t> bytes);

/// Returns the text as a cell of a CSV file that no spreadsheet takes for a formula.
std::string csv_cell(const std::string& text);

/// Returns the causes' names, with `between` between them.
std::string cause_names(const Check& check, std::string_view between);
/// Returns the causes' messages, and then the remarks.
std::vector<std::string> sentences_of(const Check& check);

}  // namespace pagerank::cli
