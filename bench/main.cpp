#include "cli/shared/program.hpp"

int main(int argc, char** argv) {
  return pagerank::cli::run_alone(pagerank::cli::bench_program, "bench_pagerank", argc, argv);
}
