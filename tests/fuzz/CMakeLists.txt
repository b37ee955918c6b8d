# One object, linked under each name: the program's name picks the parser.
add_library(fuzz_readers OBJECT readers.cpp)
target_link_libraries(fuzz_readers PUBLIC pagerank_internal)
foreach(name detect edges adjacency mtx metis dimacs tagged graphml gexf gml pajek json matrix dot
             sif webgraph workbook archives nodes labels values ranks queries stripes)
  add_executable(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_readers)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
