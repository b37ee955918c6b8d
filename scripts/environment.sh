# shellcheck shell=bash disable=SC2034
# Tells scripts/setup, run and test whether the environment of environment.yml is active.
# Any other conda environment, such as the base one that many shells start in, is ignored.
in_environment=false
python=/usr/bin/python3
if [ -f "${CONDA_PREFIX:-/nonexistent}/include/hwy/highway.h" ] &&
  [ -f "$CONDA_PREFIX/include/benchmark/benchmark.h" ]; then
  in_environment=true
  python=$CONDA_PREFIX/bin/python
  export CMAKE_PREFIX_PATH=$CONDA_PREFIX${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}
elif ! command -v dpkg-query >/dev/null; then
  python=python3
fi
cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
