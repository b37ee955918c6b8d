// A message marks the options that it is about, so that each front end can word them itself. The
// marks are control codes, which excerpt() and printable() keep out of the users' text.
#pragma once

#include "pagerank/error.hpp"

/// Marks a flag within a message, as the command spells it: OPTION("--ids=names").
#define OPTION(flag) "\001" flag "\002"
/// Says which option a message is about, without adding to its text: ABOUT("beta").
#define ABOUT(option) "\001" option "\002"

namespace pagerank::detail {

/// Returns the text without its marks. If `wording` is empty, the flags stay as they are.
std::string worded(std::string_view marked, const Wording& wording);

/// Returns the message with its marks, so that it can become a part of another.
std::string marked_message(const Error& error);

}  // namespace pagerank::detail
