find_package(GTest REQUIRED)
find_library(PAGERANK_RAPIDCHECK rapidcheck REQUIRED)
include(GoogleTest)
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/emulator "${CMAKE_CROSSCOMPILING_EMULATOR}") # For tests/systems.

file(GLOB sources CONFIGURE_DEPENDS library/*.cpp)
add_executable(library_tests ${sources})
# Tests are slow to optimise, and the time goes in the library anyway.
target_compile_options(library_tests PRIVATE -O0)
target_link_libraries(library_tests PRIVATE pagerank_bench PkgConfig::PAGERANK_LIBRARIES
                                            GTest::gtest_main ${PAGERANK_RAPIDCHECK})
gtest_discover_tests(library_tests PROPERTIES ENVIRONMENT RC_PARAMS=seed=1 DISCOVERY_TIMEOUT 60
                     NO_PRETTY_VALUES)

add_executable(thread_tests threads/threads_test.cpp)
target_link_libraries(thread_tests PRIVATE pagerank_internal GTest::gtest_main)
gtest_discover_tests(thread_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 200)

add_executable(example ${PROJECT_SOURCE_DIR}/examples/top_nodes.cpp)
target_link_libraries(example PRIVATE pagerank::pagerank)
add_executable(my_pagerank ${PROJECT_SOURCE_DIR}/examples/my_pagerank.cpp)

foreach(program every_name every_name_5c9a480 every_name_04edc8d)
  add_executable(${program} released/${program}.cpp)
  target_link_libraries(${program} PRIVATE pagerank::pagerank)
endforeach()

add_library(io_faults MODULE programs/io_faults.cpp)
target_compile_options(io_faults PRIVATE -fno-sanitize=all -U_FORTIFY_SOURCE)
target_link_options(io_faults PRIVATE -fno-sanitize=all)

if(TARGET pagerank_team)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  add_executable(split_messages programs/split_messages.cpp)
  target_link_libraries(split_messages PRIVATE pagerank_team)
  add_library(mpi_watch MODULE programs/mpi_watch.cpp)
  target_link_libraries(mpi_watch PRIVATE MPI::MPI_CXX)
  target_compile_options(mpi_watch PRIVATE -fno-sanitize=all)
  target_link_options(mpi_watch PRIVATE -fno-sanitize=all)
endif()
