# Builds, tests and plots without root, on any Linux:
#   micromamba create -f environment.yml && micromamba activate pagerank
# conda and mamba take it with `env create`. docs/systems.md says how to add PCG's headers.
name: pagerank
channels:
  - conda-forge
dependencies:
  - cxx-compiler
  - binutils
  - cmake>=3.22
  - make
  - pkg-config
  - benchmark>=1.7
  - bzip2
  - cli11
  - expat
  - fmt
  - isa-l
  - libhwy
  - liblzma-devel
  - libsqlite
  - libutf8proc
  - nlohmann_json
  - xxhash
  - zstd
  - python>=3.10
  - matplotlib-base
  # Only the tests need the rest.
  - gtest
  - rapidcheck
  - pytest
  - pytest-xdist
  - python-igraph
  - jsonschema
  - networkx
  - openpyxl
  - scipy
  - curl
  - time
