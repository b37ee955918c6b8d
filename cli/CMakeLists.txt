set(version_file ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_custom_target(pagerank_version
  COMMAND ${CMAKE_COMMAND} -DSOURCE_DIR=${PROJECT_SOURCE_DIR} -DOUTPUT=${version_file}
          -DVERSION=${PROJECT_VERSION} -DBUILD_TYPE=$<CONFIG>
          "-DCOMPILER=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
          -P ${PROJECT_SOURCE_DIR}/cmake/version.cmake
  BYPRODUCTS ${version_file} VERBATIM)

file(GLOB sources CONFIGURE_DEPENDS shared/*.cpp commands/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
add_library(pagerank_cli STATIC ${sources} ${version_file})
# The first runs once, so compile time matters more; the second changes with every commit.
set_source_files_properties(shared/command_line.cpp PROPERTIES COMPILE_OPTIONS -O1)
set_source_files_properties(${version_file} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(pagerank_cli pagerank_version)
target_link_libraries(pagerank_cli PUBLIC pagerank_internal nlohmann_json::nlohmann_json
                                   PRIVATE CLI11::CLI11)

add_executable(pagerank_main commands/main.cpp)
set_target_properties(pagerank_main PROPERTIES OUTPUT_NAME pagerank)
target_link_libraries(pagerank_main PRIVATE pagerank_cli)
