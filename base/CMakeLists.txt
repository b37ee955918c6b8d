target_include_directories(pagerank PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
target_sources(pagerank PRIVATE ${sources})

if(PAGERANK_SYSTEM STREQUAL Linux)
  target_sources(pagerank PRIVATE src/system/linux.cpp src/system/cgroup.cpp)
elseif(PAGERANK_SYSTEM STREQUAL Darwin)
  target_sources(pagerank PRIVATE src/system/posix.cpp src/system/macos.cpp)
  # Mach's headers define names that other files use.
  set_source_files_properties(src/system/macos.cpp TARGET_DIRECTORY pagerank
                              PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
else()
  target_sources(pagerank PRIVATE src/system/posix.cpp src/system/unknown.cpp)
endif()
