cmake_minimum_required(VERSION 3.22)
project(pagerank VERSION 1.0.0 LANGUAGES NONE DESCRIPTION "PageRank engine and benchmark suite")

option(PAGERANK_PROGRAMS "Build the programs, not just the library" ${PROJECT_IS_TOP_LEVEL})
option(PAGERANK_MPI "Build the MPI programs where MPI is found" ON)
option(PAGERANK_PYTHON "Build the Python module; pip sets this" OFF)
option(PAGERANK_TESTS "Build the tests" OFF)
option(PAGERANK_FUZZ "Build the libFuzzer targets (Clang)" OFF)
option(PAGERANK_SANITIZE "Build with ASan and UBSan" OFF)
option(PAGERANK_WERROR "Treat warnings as errors" OFF)

include(cmake/missing.cmake)
enable_language(CXX)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# Most of a file's compile time is its headers, so files are compiled a dozen at a time.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(PAGERANK_FILES_AT_ONCE 12 CACHE STRING "How many files are compiled together")
mark_as_advanced(PAGERANK_FILES_AT_ONCE)
set(CMAKE_UNITY_BUILD_BATCH_SIZE ${PAGERANK_FILES_AT_ONCE})

include(GNUInstallDirs)
include(cmake/options.cmake)
include(cmake/dependencies.cmake)

# One library from five folders, so that users link a single target.
add_library(pagerank STATIC)
add_library(pagerank::pagerank ALIAS pagerank)
set_target_properties(pagerank PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(pagerank PUBLIC cxx_std_20)
target_compile_options(pagerank PRIVATE -fno-semantic-interposition)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  target_compile_options(pagerank PRIVATE -O3) # A parent project that names no build type.
endif()
target_include_directories(pagerank PUBLIC $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(pagerank PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(pagerank SYSTEM PRIVATE ${PAGERANK_PCG_INCLUDE_DIR})
target_link_libraries(pagerank PRIVATE Threads::Threads fmt::fmt BZip2::BZip2 SQLite::SQLite3
                                       PkgConfig::PAGERANK_LIBRARIES)
add_subdirectory(base)
add_subdirectory(graph)
add_subdirectory(formats)
add_subdirectory(generator)
add_subdirectory(solver)
# Highway includes these again for each instruction set.
set_source_files_properties(solver/src/vector_kernels.cpp solver/src/many/lane_kernels.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The compiler would pack the kernels' independent sums into vectors, which costs more than it saves.
# The plain kernel is left to it.
if(NOT CMAKE_BUILD_TYPE STREQUAL Debug) # A file with options of its own is compiled alone.
  file(GLOB tuned_kernels CONFIGURE_DEPENDS solver/src/kernels/*.cpp)
  list(FILTER tuned_kernels EXCLUDE REGEX "/plain.cpp$")
  set_source_files_properties(${tuned_kernels} PROPERTIES COMPILE_OPTIONS -fno-tree-vectorize)
endif()

# For this project's own programs and tests, which also use the headers in src/.
add_library(pagerank_internal INTERFACE)
target_include_directories(pagerank_internal INTERFACE ${PROJECT_SOURCE_DIR})
target_include_directories(pagerank_internal SYSTEM INTERFACE ${PAGERANK_PCG_INCLUDE_DIR})
target_link_libraries(pagerank_internal INTERFACE pagerank fmt::fmt)
# Only debug builds call into libhwy, which is slow to load.
target_link_options(pagerank_internal INTERFACE LINKER:--as-needed)

if(PAGERANK_PROGRAMS)
  add_subdirectory(cli)
  add_subdirectory(bench)
  add_subdirectory(mpi)
endif()
set(PAGERANK_UNSHIPPED_TOOLS "__pycache__|peer|contenders|graph_shapes")
if(PAGERANK_PYTHON)
  add_subdirectory(python)
endif()
if(PAGERANK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PAGERANK_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
  include(cmake/install.cmake)
endif()
