find_package(benchmark REQUIRED)

add_library(pagerank_bench STATIC bench_program.cpp cases.cpp google_flags.cpp measure.cpp table.cpp)
target_link_libraries(pagerank_bench PUBLIC pagerank_cli PRIVATE benchmark::benchmark)

add_executable(bench_pagerank main.cpp)
target_link_libraries(bench_pagerank PRIVATE pagerank_bench)
