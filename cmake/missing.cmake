# A build that lacks packages names them all at once, with the command that installs them.
macro(pagerank_need found package)
  if(NOT ${found})
    list(APPEND PAGERANK_MISSING ${package})
  endif()
endmacro()

function(pagerank_stop_if_missing)
  if(PAGERANK_MISSING)
    list(JOIN PAGERANK_MISSING " " packages)
    message(FATAL_ERROR "The build lacks packages. On Debian or Ubuntu, install them with:\n"
                        "  sudo apt-get install ${packages}")
  endif()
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
