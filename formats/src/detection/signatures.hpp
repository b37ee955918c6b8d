// The rules that tell a file's format.
#pragma once

#include "formats/src/text_format.hpp"

namespace pagerank::detail {

std::optional<InputFormat> follow_signature(const Opening& opening);
/// Throws, with a way out.
std::optional<InputFormat> refuse_other_formats(const Opening& opening);
std::optional<InputFormat> spot_tagged_lines(const Opening& opening);
std::optional<InputFormat> follow_extension(const Opening& opening);

}  // namespace pagerank::detail
