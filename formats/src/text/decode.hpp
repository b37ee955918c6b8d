#pragma once

#include "formats/src/packing/stream.hpp"

namespace pagerank::detail {

/// Converts to UTF-8. It follows a byte-order mark, else `encoding`, else the look of UTF-16 or an
/// XML declaration. Other bytes pass through.
std::unique_ptr<Stream> decoded(std::unique_ptr<Stream> bytes, const std::string& encoding,
                                const std::string& name);

}  // namespace pagerank::detail
