add_library(pagerank_bench STATIC
  answers.cpp bench_program.cpp cases.cpp findings.cpp google_benchmark.cpp harness.cpp
  interrupt.cpp measure.cpp table.cpp verdict.cpp)
target_link_libraries(pagerank_bench PUBLIC pagerank_cli PRIVATE benchmark::benchmark)

add_executable(bench_pagerank main.cpp)
target_link_libraries(bench_pagerank PRIVATE pagerank_bench)

add_executable(bench_micro micro.cpp)
target_link_libraries(bench_micro PRIVATE pagerank_internal benchmark::benchmark)
