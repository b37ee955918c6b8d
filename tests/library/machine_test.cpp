#include <fcntl.h>
#include <gtest/gtest.h>
#include <sqlite3.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "base/src/compensated_sum.hpp"
#include "base/src/file.hpp"
#include "base/src/system/cgroup.hpp"
#include "base/src/system/system.hpp"
#include "pagerank/generate.hpp"
#include "pagerank/load.hpp"
#include "pagerank/save.hpp"
#include "pagerank/solve.hpp"

namespace pagerank::detail {
namespace {

/// Has a folder of its own, which stands in for /proc/self and holds the mounted trees.
class Machine : public ::testing::Test {
 protected:
  void SetUp() override { ASSERT_NE(mkdtemp(root_.data()), nullptr); }
  void TearDown() override { std::filesystem::remove_all(root_); }

  void write(const std::string& name, const std::string& text) {
    std::filesystem::create_directories(std::filesystem::path(root_ + name).parent_path());
    std::ofstream(root_ + name, std::ios::app) << text << '\n';
  }
  void mount(const std::string& top_group, const std::string& folder, const std::string& kind) {
    write("/mountinfo",
          "35 24 0:30 " + top_group + " " + root_ + folder + " rw shared:9 - " + kind);
  }

  std::string root_ = scratch_folder("") + "/pagerank-test-XXXXXX";
};

#if defined(__linux__) && !defined(PAGERANK_UNKNOWN_SYSTEM)
TEST_F(Machine, AParentsLimitsBindANestedGroup) {
  mount("/", "/other", "ext4 /dev/sda rw");
  mount("/", "/fs", "cgroup2 cgroup2 rw,nsdelegate");
  write("/cgroup", "0::/slurm/job:7/step");
  write("/fs/slurm/cpu.max", "800000 100000");
  write("/fs/slurm/job:7/cpu.max", "125000 50000");
  write("/fs/slurm/job:7/step/cpu.max", "max 100000");
  write("/fs/slurm/memory.max", "9000");
  write("/fs/slurm/memory.current", "8500");
  write("/fs/slurm/memory.stat",
        "anon 7000\nfile 1500\nshmem 1000\ninactive_file 300\nactive_file 200");
  write("/fs/slurm/job:7/memory.max", "4000");
  write("/fs/slurm/job:7/memory.current", "100");
  write("/fs/slurm/job:7/step/memory.max", "max");
  EXPECT_EQ(Cgroups(root_).cores(), 3U);
  EXPECT_EQ(Cgroups(root_).free_memory(), 1000U);
  write("/fs/slurm/job:7/memory.high", "50");
  EXPECT_EQ(Cgroups(root_).free_memory(), 0U);
}

TEST_F(Machine, ReadsVersionOneInAContainerThatSeesOnlyItsPart) {
  mount("/docker/a\\040b", "/cpuset", "cgroup cgroup rw,cpuset");
  mount("/docker/a\\040b", "/cpu,cpuacct", "cgroup cgroup rw,cpu,cpuacct");
  mount("/docker/a\\040b", "/memory", "cgroup cgroup rw,memory");
  mount("/", "/unified", "cgroup2 cgroup2 rw");
  write("/cgroup",
        "6:cpuset:/docker/a b\n5:cpu,cpuacct:/docker/a b/inner\n4:memory:/docker/a b\n0::/");
  write("/cpuset/cpu.cfs_quota_us", "1");
  write("/cpuset/cpu.cfs_period_us", "1");
  write("/cpu,cpuacct/cpu.cfs_quota_us", "-1");
  write("/cpu,cpuacct/inner/cpu.cfs_quota_us", "200000");
  write("/cpu,cpuacct/inner/cpu.cfs_period_us", "100000");
  write("/memory/memory.limit_in_bytes", "2000");
  write("/memory/memory.usage_in_bytes", "900");
  write("/memory/memory.stat", "inactive_file 1\ntotal_inactive_file 400\ntotal_active_file 100");
  EXPECT_EQ(Cgroups(root_).cores(), 2U);
  EXPECT_EQ(Cgroups(root_).free_memory(), 1600U);
  write("/memory/memory.stat", "hierarchical_memory_limit 1000");
  EXPECT_EQ(Cgroups(root_).free_memory(), 600U);
}

TEST_F(Machine, FindsNoLimitWhereThereIsNone) {
  EXPECT_FALSE(Cgroups(root_).cores() || Cgroups(root_).free_memory());
  mount("/", "/memory", "cgroup cgroup rw,memory");
  mount("/another", "/fs", "cgroup2 cgroup2 rw");
  write("/cgroup", "4:memory:/\n0::/another-one");
  write("/memory/memory.limit_in_bytes", "9223372036854771712");
  write("/memory/memory.stat", "hierarchical_memory_limit 9223372036854771712");
  write("/fs/cpu.max", "100000 100000");
  EXPECT_FALSE(Cgroups(root_).cores() || Cgroups(root_).free_memory());
}
#endif

TEST(System, ReadsDoublesAsFromCharsDoes) {
  const auto read = [](std::string_view text) {
    double value = -1;
    const auto [end, error] = os::read_double(text.data(), text.data() + text.size(), value);
    return std::tuple(value, end - text.data(), error);
  };
  constexpr std::errc kFine{};
  EXPECT_EQ(read("0.1,2"), std::tuple(0.1, 3, kFine));
  EXPECT_EQ(read("-1.5e+3k"), std::tuple(-1500.0, 7, kFine));
  EXPECT_EQ(read("0x10"), std::tuple(0.0, 1, kFine));
  EXPECT_EQ(read("5e-324"), std::tuple(0x1p-1074, 6, kFine));
  EXPECT_EQ(read(std::string_view("125", 2)), std::tuple(12.0, 2, kFine));
  EXPECT_EQ(read("1e999"), std::tuple(-1.0, 5, std::errc::result_out_of_range));
  for (const char* text : {"", " 1", "+1", "e5", "-"})
    EXPECT_EQ(read(text), std::tuple(-1.0, 0, std::errc::invalid_argument)) << text;
}

TEST(System, ASumLosesNothingToItsNumberOfTerms) {
  CompensatedSum sum;
  sum += 1;
  for (int term = 0; term < 1 << 20; ++term) sum += 0x1p-70;
  EXPECT_EQ(sum.value(), 1 + 0x1p-50);
  sum += 1.7e308;
  sum += sum;
  EXPECT_EQ(sum.value(), INFINITY);
}

TEST_F(Machine, PrefersAWorkFolderOnDisk) {
  if (!folder_in_ram("/dev/shm") || folder_in_ram(root_)) GTEST_SKIP() << "needs tmpfs and a disk";
  EXPECT_EQ(folder_on_disk("/dev/shm", root_), root_);
  EXPECT_EQ(folder_on_disk(root_, "/dev/shm"), root_);
  EXPECT_EQ(folder_on_disk("/dev/shm", root_ + "/missing"), "/dev/shm");
}

TEST_F(Machine, TheLibraryLeavesAClosedStreamClosed) {
  const int kept = dup(STDIN_FILENO);
  close(STDIN_FILENO);
  const auto file = File::scratch(root_);
  const bool taken = fcntl(STDIN_FILENO, F_GETFD) >= 0;
  dup2(kept, STDIN_FILENO);
  close(kept);
  EXPECT_FALSE(taken);
  EXPECT_GT(file->descriptor(), STDERR_FILENO);
}

TEST_F(Machine, ASolveLocksWritersOutOfItsStoreAndThenLetsThemIn) {
  const std::string path = root_ + "/g.sqlite";
  save(model_source({.nodes = 500}), path, {.blocks = 3});
  sqlite3* opened = nullptr;
  ASSERT_EQ(sqlite3_open(path.c_str(), &opened), SQLITE_OK);
  const std::unique_ptr<sqlite3, int (*)(sqlite3*)> writer(opened, sqlite3_close);
  const auto lock = [&] {
    return sqlite3_exec(opened, "BEGIN EXCLUSIVE; COMMIT", nullptr, nullptr, nullptr);
  };
  for (const Kernel kernel : {Kernel::tuned, Kernel::plain}) {
    const Graph graph = load(path, {}, {.storage = Storage::sqlite, .kernel = kernel});
    EXPECT_EQ(lock(), SQLITE_OK);
    std::vector<int> tries;
    const Ranking ranking =
        solve(graph, {.iterations = 3, .progress = [&](auto...) { tries.push_back(lock()); }});
    EXPECT_EQ(tries, std::vector<int>(3, SQLITE_BUSY));
    EXPECT_THROW((void)ranking.verify([](auto...) { throw OptionError("cancelled"); }),
                 OptionError);
    EXPECT_EQ(lock(), SQLITE_OK);
  }
}

}  // namespace
}  // namespace pagerank::detail
