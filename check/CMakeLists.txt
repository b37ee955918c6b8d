target_include_directories(pagerank PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
target_sources(pagerank PRIVATE ${sources})
