# What the library needs. The programs and the tests find their own.
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(BZip2 REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(PAGERANK_LIBRARIES REQUIRED IMPORTED_TARGET GLOBAL
                  expat libhwy libisal liblzma libutf8proc libxxhash libzstd)
find_path(PAGERANK_PCG_INCLUDE_DIR pcg_random.hpp REQUIRED)
