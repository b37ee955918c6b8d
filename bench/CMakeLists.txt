file(GLOB sources CONFIGURE_DEPENDS *.cpp programs/*.cpp)
list(FILTER sources EXCLUDE REGEX "/(main|micro).cpp$")
add_library(pagerank_bench STATIC ${sources})
target_link_libraries(pagerank_bench PUBLIC pagerank_cli PRIVATE benchmark::benchmark)

add_executable(bench_pagerank main.cpp)
target_link_libraries(bench_pagerank PRIVATE pagerank_bench)
add_dependencies(bench_pagerank pagerank_main) # It is timed beside other programs.

add_executable(bench_micro micro.cpp)
target_link_libraries(bench_micro PRIVATE pagerank_internal benchmark::benchmark)
