#include "mpi/mpi_team.hpp"

#include <numeric>

#include "base/src/range.hpp"
#include "base/src/system/system.hpp"

namespace pagerank::detail {
namespace {

void wait_for(std::vector<MPI_Request>& requests) {
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  requests.clear();
}

}  // namespace

MpiTeam::Neighbours MpiTeam::count_neighbours() {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int count = 0;
  MPI_Comm_size(machine, &count);
  std::vector<std::uint64_t> mine = os::affinity_mask();
  int words = static_cast<int>(mine.size());
  MPI_Allreduce(MPI_IN_PLACE, &words, 1, MPI_INT, MPI_MAX, machine);
  words = std::max(words, 1);
  mine.resize(words, mine.empty() ? UINT64_MAX : 0);  // Without a mask, any core may be used.
  std::vector<std::uint64_t> all(mine.size() * count);
  MPI_Allgather(mine.data(), words, MPI_UINT64_T, all.data(), words, MPI_UINT64_T, machine);
  MPI_Comm_free(&machine);
  std::size_t sharing = 0;
  for (auto other = all.begin(); other != all.end(); other += words) {
    const auto are_apart = [](std::uint64_t one, std::uint64_t two) { return (one & two) == 0; };
    sharing += std::equal(mine.begin(), mine.end(), other, are_apart) ? 0 : 1;
  }
  return {static_cast<std::size_t>(count), std::max<std::size_t>(sharing, 1)};
}

MpiTeam::Side::Side(const Parcels& parcels) : memory(parcels.memory) {
  for (const Range part : parcels.parts) {
    counts.push_back(static_cast<int>(part.size()));
    offsets.push_back(static_cast<int>(part.begin));
  }
}

class MpiTeam::Stopwatch {
 public:
  explicit Stopwatch(Traffic& traffic) : traffic_(traffic) {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() { traffic_.seconds += MPI_Wtime() - start_; }

 private:
  Traffic& traffic_;
  double start_ = MPI_Wtime();
};

MpiTeam::MpiTeam(std::size_t largest_message)
    : largest_message_(largest_message), neighbours_(count_neighbours()) {
  int size = 0;
  int index = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  MPI_Comm_rank(MPI_COMM_WORLD, &index);
  size_ = size;
  index_ = index;
  // All must plan alike, so the least level counts.
  int level = MPI_THREAD_SINGLE;
  MPI_Query_thread(&level);
  MPI_Allreduce(MPI_IN_PLACE, &level, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  allows_threads_ = level >= MPI_THREAD_FUNNELED;
}

void MpiTeam::free_types() {
  for (auto& entry : item_types_) MPI_Type_free(&entry.second);
  item_types_.clear();
}

Message MpiTeam::exchange(std::span<const std::byte> bytes, std::size_t to, std::size_t from) {
  const Stopwatch stopwatch(traffic_);
  const std::uint64_t sent = bytes.size();
  std::uint64_t coming = 0;
  MPI_Sendrecv(&sent, 1, MPI_UINT64_T, static_cast<int>(to), 0, &coming, 1, MPI_UINT64_T,
               static_cast<int>(from), 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  Message received(coming);
  std::vector<MPI_Request> requests;
  for_each_part({0, coming}, largest_message_, [&](Range part) {
    MPI_Irecv(&received[part.begin], static_cast<int>(part.size()), MPI_BYTE,
              static_cast<int>(from), 1, MPI_COMM_WORLD, &requests.emplace_back());
  });
  for_each_part({0, sent}, largest_message_, [&](Range part) {
    MPI_Isend(&bytes[part.begin], static_cast<int>(part.size()), MPI_BYTE, static_cast<int>(to), 1,
              MPI_COMM_WORLD, &requests.emplace_back());
  });
  wait_for(requests);
  if (to != index_) traffic_.bytes_sent += sent;
  return received;
}

MPI_Datatype MpiTeam::type_of(std::size_t item_bytes) {
  const auto [entry, is_new] = item_types_.try_emplace(item_bytes);
  if (is_new) {
    MPI_Type_contiguous(static_cast<int>(item_bytes), MPI_BYTE, &entry->second);
    MPI_Type_commit(&entry->second);
  }
  return entry->second;
}

void MpiTeam::start_all_to_all(const Parcels& sent, const Parcels& received,
                               std::size_t item_bytes) {
  const Stopwatch stopwatch(traffic_);
  sent_ = Side(sent);
  received_ = Side(received);
  MPI_Datatype item = type_of(item_bytes);
  MPI_Ialltoallv(sent_.memory.get(), sent_.counts.data(), sent_.offsets.data(), item,
                 received_.memory.get(), received_.counts.data(), received_.offsets.data(), item,
                 MPI_COMM_WORLD, &all_to_all_.emplace_back());
  for (std::size_t to = 0; to < size_; ++to) {
    if (to != index_) traffic_.bytes_sent += sent.parts[to].size() * item_bytes;
  }
}

void MpiTeam::poll() {
  if (all_to_all_.empty()) return;
  const Stopwatch stopwatch(traffic_);
  int done = 0;
  MPI_Testall(1, all_to_all_.data(), &done, MPI_STATUSES_IGNORE);
  if (done != 0) all_to_all_.clear();
}

void MpiTeam::finish_all_to_all() {
  const Stopwatch stopwatch(traffic_);
  wait_for(all_to_all_);
  sent_ = received_ = {};
}

void MpiTeam::join(std::span<std::uint64_t> words, Join how) {
  const Stopwatch stopwatch(traffic_);
  // MPI takes buffers as large as the message, which no plan counts.
  const std::size_t step =
      ceil_div(std::min<std::uint64_t>(largest_message_, kMiB), sizeof(std::uint64_t));
  for_each_part({0, words.size()}, step, [&](Range part) {
    MPI_Allreduce(MPI_IN_PLACE, &words[part.begin], static_cast<int>(part.size()), MPI_UINT64_T,
                  how == Join::add ? MPI_SUM : MPI_BOR, MPI_COMM_WORLD);
  });
}

Message MpiTeam::gather_equal_bytes(std::span<const std::byte> mine) {
  const Stopwatch stopwatch(traffic_);
  Message all(mine.size() * size_);
  const int count = static_cast<int>(mine.size());
  MPI_Allgather(mine.data(), count, MPI_BYTE, all.data(), count, MPI_BYTE, MPI_COMM_WORLD);
  traffic_.bytes_sent += mine.size() * (size_ - 1);
  return all;
}

Message MpiTeam::gather_bytes(std::span<const std::byte> mine) {
  const Stopwatch stopwatch(traffic_);
  const std::uint64_t own_size = mine.size();
  std::vector<std::uint64_t> starts(size_ + 1);
  MPI_Allgather(&own_size, 1, MPI_UINT64_T, &starts[1], 1, MPI_UINT64_T, MPI_COMM_WORLD);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Message all(starts.back());
  const auto place_of = [&](std::size_t process) {
    return std::span(all).subspan(starts[process], starts[process + 1] - starts[process]);
  };
  std::copy(mine.begin(), mine.end(), place_of(index_).begin());
  traffic_.bytes_sent += own_size * (size_ - 1);
  if (all.size() > largest_message_) {
    std::vector<MPI_Request> requests;
    for (std::size_t owner = 0; owner < size_; ++owner) {
      for_each_part({starts[owner], starts[owner + 1]}, largest_message_, [&](Range part) {
        MPI_Ibcast(&all[part.begin], static_cast<int>(part.size()), MPI_BYTE,
                   static_cast<int>(owner), MPI_COMM_WORLD, &requests.emplace_back());
      });
    }
    wait_for(requests);
    return all;
  }
  std::vector<int> counts(size_);
  for (std::size_t i = 0; i < size_; ++i) counts[i] = static_cast<int>(place_of(i).size());
  const std::vector<int> offsets(starts.begin(), starts.end());
  MPI_Allgatherv(mine.data(), counts[index_], MPI_BYTE, all.data(), counts.data(), offsets.data(),
                 MPI_BYTE, MPI_COMM_WORLD);
  return all;
}

}  // namespace pagerank::detail
