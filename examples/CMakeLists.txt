# A project of its own, which uses the installed package or, given a URL, fetches the source.
cmake_minimum_required(VERSION 3.22)
project(top_nodes CXX)

if(PAGERANK_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(pagerank GIT_REPOSITORY ${PAGERANK_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(pagerank)
else()
  find_package(pagerank 1 REQUIRED)
endif()

add_executable(top_nodes top_nodes.cpp)
target_link_libraries(top_nodes PRIVATE pagerank::pagerank)
