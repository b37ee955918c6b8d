#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace pagerank::detail {

bool is_utf8(std::string_view text);

/// Control codes, direction overrides and bytes that are not UTF-8 become \xNN.
std::string printable(std::string_view text);

/// In double quotes, with those inside doubled.
std::string in_quotes(std::string_view text);

std::string lower_case(std::string_view text);

/// "1 node", "2 nodes".
std::string counted(std::uint64_t count, std::string_view noun);

/// In lower case, with its dot.
std::string extension_of(const std::string& path);

}  // namespace pagerank::detail
