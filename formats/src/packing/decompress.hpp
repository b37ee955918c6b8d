#pragma once

#include "formats/src/packing/stream.hpp"

namespace pagerank::detail {

/// Unpacks gzip, zstd, xz and bzip2, as the first bytes show, and passes anything else through.
std::unique_ptr<Stream> decompressed(std::unique_ptr<Stream> bytes,
                                     const std::shared_ptr<Origin>& origin);

/// Unpacks deflate data that has no header, as in a zip archive.
std::unique_ptr<Stream> inflated(std::unique_ptr<Stream> bytes,
                                 const std::shared_ptr<Origin>& origin);

/// Returns `path` without the endings .gz, .bgz, .zst, .xz and .bz2.
std::string unpacked_name(std::string path);

}  // namespace pagerank::detail
