# A build that lacks packages names them all at once, with the command that installs them.
macro(pagerank_need found package)
  if(NOT ${found})
    list(APPEND PAGERANK_MISSING ${package})
  endif()
endmacro()

function(pagerank_stop_if_missing)
  if(NOT PAGERANK_MISSING)
    return()
  endif()
  list(JOIN PAGERANK_MISSING " " packages)
  string(CONCAT advice "The build lacks packages. On Debian or Ubuntu, install them with:\n"
                       "  sudo apt-get install ${packages}\n")
  if(NOT PAGERANK_MISSING STREQUAL libpcg-cpp-dev)
    string(APPEND advice "Without root, make and activate the conda environment of environment.yml.\n")
  endif()
  if(libpcg-cpp-dev IN_LIST PAGERANK_MISSING)
    string(APPEND advice "PCG is only headers, so it needs no root. Fetch it, and point the build at it:\n"
                         "  git clone https://github.com/imneme/pcg-cpp\n"
                         "  export PCG_INCLUDE_DIR=$PWD/pcg-cpp/include")
  endif()
  message(FATAL_ERROR "${advice}")
endfunction()

# Without a compiler nothing else can be looked for, so all that might be missing is named.
include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  unset(CMAKE_CXX_COMPILER CACHE)
  set(PAGERANK_MISSING g++ make pkg-config libbenchmark-dev libbz2-dev libcli11-dev libexpat1-dev
      libfmt-dev libhwy-dev libisal-dev liblzma-dev libpcg-cpp-dev libsqlite3-dev libutf8proc-dev
      libxxhash-dev libzstd-dev nlohmann-json3-dev)
  if(PAGERANK_PYTHON)
    list(APPEND PAGERANK_MISSING python3-dev)
  endif()
  pagerank_stop_if_missing()
endif()
