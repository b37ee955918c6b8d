#include "cli/shared/program.hpp"

int main(int argc, char** argv) {
  return pagerank::cli::run_alone(pagerank::cli::pagerank_program, "pagerank", argc, argv);
}
