#pragma once

#include <string>

#include "graph/src/text/text_input.hpp"
#include "pagerank/load.hpp"

namespace pagerank::detail {

/// By the content, and then by the name. Throws, with a way out, for formats that are not read.
InputFormat detect_format(TextInput& input, const std::string& path);

}  // namespace pagerank::detail
