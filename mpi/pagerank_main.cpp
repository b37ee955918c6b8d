#include "mpi/job.hpp"

int main(int argc, char** argv) {
  return pagerank::cli::run_in_team(pagerank::cli::pagerank_program, "pagerank_mpi", argc, argv);
}
