# Run on every build, so that reports name the commit that was compiled.
set(COMMIT "")
if(EXISTS "${SOURCE_DIR}/.git")
  execute_process(
    COMMAND git describe --always --abbrev=12 --exclude=*
    WORKING_DIRECTORY "${SOURCE_DIR}"
    OUTPUT_VARIABLE COMMIT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  execute_process(
    COMMAND git status --porcelain -- base graph formats generator solver check cli bench mpi cmake
            CMakeLists.txt
    WORKING_DIRECTORY "${SOURCE_DIR}"
    OUTPUT_VARIABLE CHANGES ERROR_QUIET)
endif()
if(COMMIT STREQUAL "")
  set(COMMIT unknown)
elseif(NOT CHANGES STREQUAL "")
  string(APPEND COMMIT -dirty)
endif()
file(CONFIGURE OUTPUT "${OUTPUT}" @ONLY CONTENT [[
#include "cli/shared/version.hpp"
namespace pagerank::cli {
const char* const kVersion = "@VERSION@";
const char* const kCommit = "@COMMIT@";
const char* const kCompiler = "@COMPILER@";
const char* const kBuildType = "@BUILD_TYPE@";
}
]])
