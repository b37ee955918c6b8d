// Preloaded into the MPI programs, through MPI's profiling interface. It says on standard error
// what is left at MPI_Finalize, and with MPI_WATCH_SINGLE it grants no threads.
#include <mpi.h>

#include <cstdio>
#include <cstdlib>

namespace {
int types = 0;
int types_made = 0;
int unread = 0;
}  // namespace

// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
int MPI_Init_thread(int* argc, char*** argv, int wanted, int* granted) {
  const bool single = std::getenv("MPI_WATCH_SINGLE") != nullptr;
  return PMPI_Init_thread(argc, argv, single ? MPI_THREAD_SINGLE : wanted, granted);
}

int MPI_Type_commit(MPI_Datatype* type) {
  ++types;
  ++types_made;
  return PMPI_Type_commit(type);
}

int MPI_Type_free(MPI_Datatype* type) {
  --types;
  return PMPI_Type_free(type);
}

int MPI_Comm_free(MPI_Comm* group) {
  int found = 0;
  PMPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, *group, &found, MPI_STATUS_IGNORE);
  unread += found;
  return PMPI_Comm_free(group);
}

int MPI_Finalize() {
  std::fprintf(stderr, "watch: %d types made, %d left, %d unread\n", types_made, types, unread);
  return PMPI_Finalize();
}
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
