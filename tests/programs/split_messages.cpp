// Run under mpirun: messages many times the largest part arrive whole. Exits with 0 if they do.
#include "mpi/mpi_team.hpp"

namespace {

using pagerank::detail::Message;

Message message_of(std::size_t process) {
  Message message(process * 50 + 23);
  for (std::size_t i = 0; i < message.size(); ++i) message[i] = static_cast<std::byte>(i + process);
  return message;
}

bool all_arrive_whole() {
  pagerank::detail::MpiTeam team(7);
  const std::size_t from = (team.index() + team.size() - 1) % team.size();
  const Message mine = message_of(team.index());
  const Message received = team.exchange(mine, (team.index() + 1) % team.size(), from);

  std::vector<std::uint64_t> sums(5, team.index() + 1);
  team.join(sums, pagerank::detail::Team::Join::add);

  Message all;
  for (std::size_t process = 0; process < team.size(); ++process) {
    for (const std::byte byte : message_of(process)) all.push_back(byte);
  }
  return team.gather_all(mine) == all && received == message_of(from) &&
         sums == std::vector<std::uint64_t>(5, team.size() * (team.size() + 1) / 2);
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  const bool whole = all_arrive_whole();
  MPI_Finalize();
  return whole ? 0 : 1;
}
