// Other programs are run through a small helper process, which is forked before any graph is built.
//
// A child inherits its parent's peak of resident memory, so it needs a parent that has stayed
// small. The helper also notices when this process ends, even by SIGKILL. It then kills what is
// running, and removes the folder of the programs' files.
#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

namespace pagerank::cli {

class Launcher {
 public:
  struct Ending {
    double seconds = 0;  // The time runs from just before the program starts until it has ended.
    long max_rss = 0;    // `max_rss` and `status` are as wait4() gives them.
    int status = 0;
    int start_error = 0;  // A program that never ran has its errno here.
    bool timed_out = false;
  };

  Launcher(const std::string& work_dir, double timeout_seconds);
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;
  ~Launcher();

  /// Returns the path of a file in the folder of the programs' files.
  [[nodiscard]] std::string path(const std::string& name) const { return folder_ + "/" + name; }
  /// Runs a program, whose standard output and error go to path("out") and path("err"). When this
  /// returns, all that it started has ended too.
  [[nodiscard]] Ending run(const std::vector<std::string>& words) const;
  /// Returns when the helper has tidied up. Another thread may be in run(), which then throws.
  void stop() const;

 private:
  std::string folder_;
  int socket_ = -1;
  pid_t helper_ = -1;
};

}  // namespace pagerank::cli
