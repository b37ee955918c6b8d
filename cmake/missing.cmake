# A build that lacks packages names them all at once, with the command that installs them.
macro(pagerank_need found package)
  if(NOT ${found})
    list(APPEND PAGERANK_MISSING ${package})
  endif()
endmacro()

# Gives Homebrew's names for Debian's packages. It has no PCG, and the compiler comes from Apple.
function(pagerank_homebrew_names packages result)
  set(names libbenchmark-dev=google-benchmark libbz2-dev=bzip2 libexpat1-dev=expat libhwy-dev=highway
      libisal-dev=isa-l liblzma-dev=xz libsqlite3-dev=sqlite libgtest-dev=googletest
      libopenmpi-dev=open-mpi nlohmann-json3-dev=nlohmann-json pkg-config=pkgconf python3-dev=python)
  list(REMOVE_ITEM packages g++ make libpcg-cpp-dev librapidcheck-dev)
  foreach(pair IN LISTS names)
    string(REPLACE "=" ";" pair ${pair})
    list(POP_FRONT pair debian homebrew)
    list(TRANSFORM packages REPLACE "^${debian}$" ${homebrew})
  endforeach()
  list(TRANSFORM packages REPLACE "^lib(.*)-dev$" "\\1")
  list(JOIN packages " " packages)
  set(${result} "${packages}" PARENT_SCOPE)
endfunction()

function(pagerank_stop_if_missing)
  if(NOT PAGERANK_MISSING)
    return()
  endif()
  list(JOIN PAGERANK_MISSING " " packages)
  string(CONCAT advice "The build lacks packages. On Debian or Ubuntu, install them with:\n"
                       "  sudo apt-get install ${packages}\n")
  if(CMAKE_HOST_APPLE)
    pagerank_homebrew_names("${PAGERANK_MISSING}" formulae)
    set(advice "The build lacks the likes of Debian's ${packages}.\n")
    if(formulae)
      string(APPEND advice "With Xcode's command line tools and Homebrew:\n  brew install ${formulae}\n")
    endif()
  endif()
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
