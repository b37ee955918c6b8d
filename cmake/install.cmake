include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/pagerank)
install(TARGETS pagerank EXPORT pagerank)
install(DIRECTORY base/include/ graph/include/ formats/include/ generator/include/ solver/include/
                  check/include/
        TYPE INCLUDE)
install(EXPORT pagerank NAMESPACE pagerank:: FILE pagerank-targets.cmake DESTINATION ${package_dir})
write_basic_package_version_file(pagerank-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/pagerank-config.cmake ${PROJECT_BINARY_DIR}/pagerank-config-version.cmake
        DESTINATION ${package_dir})
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)
install(DIRECTORY results TYPE DOC FILES_MATCHING PATTERN *.md PATTERN *.png PATTERN local EXCLUDE)

if(NOT PAGERANK_PROGRAMS)
  return()
endif()
install(TARGETS pagerank_main bench_pagerank)
if(TARGET pagerank_mpi)
  install(TARGETS pagerank_mpi bench_pagerank_mpi)
endif()

# The commands are links, so that Python finds the package beside the script.
set(tools_dir ${CMAKE_INSTALL_DATADIR}/pagerank)
install(PROGRAMS scripts/plot.py scripts/compare.py DESTINATION ${tools_dir})
install(DIRECTORY scripts/pagerank_tools DESTINATION ${tools_dir}
        REGEX "${PAGERANK_UNSHIPPED_TOOLS}" EXCLUDE)
file(RELATIVE_PATH bin_to_tools ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/pagerank)
foreach(tool plot compare)
  file(CREATE_LINK ${bin_to_tools}/${tool}.py ${PROJECT_BINARY_DIR}/pagerank-${tool} SYMBOLIC)
  install(FILES ${PROJECT_BINARY_DIR}/pagerank-${tool} TYPE BIN)
endforeach()
foreach(program pagerank bench_pagerank)
  install(FILES cli/completion.bash RENAME ${program}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The pagerank contributors")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The library is static, so whoever links it links these too.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "python3, python3-matplotlib, pkg-config, libbz2-dev, libexpat1-dev, libfmt-dev, libhwy-dev, libisal-dev, liblzma-dev, libsqlite3-dev, libutf8proc-dev, libxxhash-dev, libzstd-dev")
if(TARGET pagerank_mpi)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openmpi-bin)
endif()
include(CPack)
