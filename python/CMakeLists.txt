# The module pagerank._native. It uses the library's public headers alone.
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET)
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "nanobind is missing. Install it:\n  ${Python_EXECUTABLE} -m pip install nanobind")
endif()

# nanobind's own sources are neither batched nor held to our warnings.
file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
nanobind_add_module(pagerank_native NOMINSIZE NB_STATIC NB_SUPPRESS_WARNINGS NB_DOMAIN pagerank
                    ${sources})
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(nanobind-static PRIVATE -w)
set_target_properties(pagerank_native PROPERTIES OUTPUT_NAME _native)
target_compile_definitions(pagerank_native PRIVATE PAGERANK_VERSION="${PROJECT_VERSION}")
target_include_directories(pagerank_native PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(pagerank_native PRIVATE pagerank::pagerank)
# The library's names stay inside the module, where they cannot meet another copy's.
pagerank_linker_flag(hidden_names --exclude-libs,ALL)
target_link_options(pagerank_native PRIVATE ${PAGERANK_ONLY_NEEDED_LIBRARIES} ${hidden_names})

if(NOT SKBUILD)
  return()
endif()
if(NOT SKBUILD_PROJECT_VERSION VERSION_EQUAL PROJECT_VERSION)
  message(FATAL_ERROR "pyproject.toml and CMakeLists.txt give different versions")
endif()
install(TARGETS pagerank_native DESTINATION pagerank)
install(TARGETS pagerank_main bench_pagerank DESTINATION ${SKBUILD_SCRIPTS_DIR})
foreach(tool plot compare)
  install(PROGRAMS ${PROJECT_SOURCE_DIR}/scripts/${tool}.py RENAME pagerank-${tool}
          DESTINATION ${SKBUILD_SCRIPTS_DIR})
endforeach()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/scripts/pagerank_tools DESTINATION .
        REGEX "${PAGERANK_UNSHIPPED_TOOLS}" EXCLUDE)
