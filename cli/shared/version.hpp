#pragma once

namespace pagerank::cli {

// These constants are defined in a file that the build writes.
extern const char* const kVersion;
extern const char* const kCommit;
extern const char* const kCompiler;
extern const char* const kBuildType;

}  // namespace pagerank::cli
