find_package(benchmark 1.7 REQUIRED)

add_library(pagerank_bench STATIC bench_program.cpp cases.cpp google_flags.cpp measure.cpp table.cpp)
target_link_libraries(pagerank_bench PUBLIC pagerank_cli PRIVATE benchmark::benchmark)

add_executable(bench_pagerank main.cpp)
target_link_libraries(bench_pagerank PRIVATE pagerank_bench)

add_library(pagerank_baseline STATIC csr_baseline.cpp)
target_link_libraries(pagerank_baseline PUBLIC pagerank_internal PRIVATE OpenMP::OpenMP_CXX)
add_executable(bench_micro micro.cpp)
target_link_libraries(bench_micro PRIVATE pagerank_baseline benchmark::benchmark)
