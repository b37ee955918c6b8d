#include "mpi/job.hpp"

#include <chrono>
#include <thread>

#include "mpi/mpi_team.hpp"

namespace pagerank::cli {
namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds kPatience{1500};

/// Meets the others on a communicator that nothing else uses, as they may be in any other call.
/// Returns false if they do not all come in time.
bool all_arrive(MPI_Comm endings, Clock::duration patience) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(endings, &request);
  const auto start = Clock::now();
  for (int done = 0; Clock::now() - start < patience;) {
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done != 0) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return false;
}

/// A process that failed tells all processes with a higher index, so that only the failed process
/// with the lowest index prints its error.
std::vector<MPI_Request> announce_failure(MPI_Comm endings, const detail::Team& team) {
  std::vector<MPI_Request> notices;
  for (std::size_t later = team.index() + 1; later < team.size(); ++later)
    MPI_Isend(nullptr, 0, MPI_BYTE, static_cast<int>(later), 0, endings, &notices.emplace_back());
  return notices;
}

/// MPI must not end while a message is under way.
void settle_notices(MPI_Comm endings, bool failed, std::vector<MPI_Request>& sent) {
  const int own = failed ? 1 : 0;
  int up_to_here = 0;
  MPI_Scan(&own, &up_to_here, 1, MPI_INT, MPI_SUM, endings);
  for (int notice = own; notice < up_to_here; ++notice)
    MPI_Recv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, endings, MPI_STATUS_IGNORE);
  for (MPI_Request& request : sent) MPI_Wait(&request, MPI_STATUS_IGNORE);
}

bool earlier_process_failed(MPI_Comm endings) {
  int found = 0;
  MPI_Iprobe(MPI_ANY_SOURCE, 0, endings, &found, MPI_STATUS_IGNORE);
  return found != 0;
}

int end_job(const Outcome& outcome, Process& process, MPI_Comm endings) {
  const bool failed = !outcome.error.empty();
  std::vector<MPI_Request> notices;
  if (failed) notices = announce_failure(endings, process.team);
  if (!all_arrive(endings, failed ? Clock::duration(kPatience) : Clock::duration::max())) {
    // The others are waiting for data that will never come.
    if (earlier_process_failed(endings)) std::this_thread::sleep_for(10 * kPatience);
    process.console.error(outcome.error);
    MPI_Abort(MPI_COMM_WORLD, outcome.status);
  }
  settle_notices(endings, failed, notices);
  struct {
    int healthy;
    int index;
  } first{failed ? 0 : 1, static_cast<int>(process.team.index())};
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_2INT, MPI_MINLOC, endings);
  if (failed && first.index == static_cast<int>(process.team.index())) {
    process.console.error(outcome.error);
  }
  int status = outcome.status;
  MPI_Bcast(&status, 1, MPI_INT, first.index, endings);
  return status;
}

}  // namespace

int run_in_team(Program program, const char* name, int argc, char** argv) {
  occupy_closed_streams();
  int threading = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm endings = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &endings);
  detail::MpiTeam team;
  this_team() = &team;
  Process process{name, {argv + 1, argv + argc}, true};
  const int status = end_job(run_guarded(program, process), process, endings);
  team.free_types();
  MPI_Comm_free(&endings);
  MPI_Finalize();
  return status;
}

}  // namespace pagerank::cli
