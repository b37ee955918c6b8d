include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
find_dependency(BZip2)
find_dependency(Iconv)
find_dependency(PkgConfig)
pkg_check_modules(PAGERANK_LIBRARIES REQUIRED IMPORTED_TARGET
                  expat libhwy libisal liblzma libutf8proc libxxhash libzstd sqlite3)
include(${CMAKE_CURRENT_LIST_DIR}/pagerank-targets.cmake)
