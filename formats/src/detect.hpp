#pragma once

#include <string>

#include "formats/src/text/text_input.hpp"
#include "pagerank/load.hpp"

namespace pagerank::detail {

/// What a file of this extension is read as, unless its content says otherwise.
InputFormat format_of_extension(const std::string& extension);

/// By the content, and then by the name. Throws, with a way out, for formats that are not read.
InputFormat detect_format(TextInput& input, const std::string& path);

}  // namespace pagerank::detail
