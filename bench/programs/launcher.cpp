#include "bench/programs/launcher.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <filesystem>

#include "cli/shared/values.hpp"

namespace pagerank::cli {
namespace {

using Descriptors = std::array<int, 2>;

/// Returns two connected sockets, which exec closes.
Descriptors connected_pair() {
  Descriptors ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) fail_system("open", "a socket");
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  return ends;
}

/// send_all() and receive_all() return false if the other end has gone.
bool send_all(int socket, const void* data, std::size_t size) {
  for (const auto* bytes = static_cast<const char*>(data); size != 0;) {
    const ssize_t sent = write(socket, bytes, size);
    if (sent < 0 && errno == EINTR) continue;
    if (sent <= 0) return false;
    bytes += sent;
    size -= sent;
  }
  return true;
}

bool receive_all(int socket, void* data, std::size_t size) {
  for (auto* bytes = static_cast<char*>(data); size != 0;) {
    const ssize_t received = read(socket, bytes, size);
    if (received < 0 && errno == EINTR) continue;
    if (received <= 0) return false;
    bytes += received;
    size -= received;
  }
  return true;
}

// The handler of SIGCHLD writes here, so that one poll() waits for the child, the time and the
// benchmark at once.
Descriptors child_signals;

/// A Helper lives in the helper process, and runs the programs that the Launcher asks for.
class Helper {
 public:
  Helper(const Launcher& launcher, int socket, double timeout_seconds)
      : launcher_(launcher), socket_(socket), timeout_seconds_(timeout_seconds) {
    // In a process group of its own, the launcher outlasts a signal to the benchmark long enough to
    // tidy up.
    setpgid(0, 0);
    os::adopt_orphans();
    child_signals = connected_pair();
    for (const int end : child_signals) fcntl(end, F_SETFL, O_NONBLOCK);
    std::signal(SIGCHLD, [](int) {
      const int before = errno;
      send_all(child_signals[1], "", 1);
      errno = before;
    });
    // `pkill bench_pagerank` finds the helper too. A handler, unlike SIG_IGN, does not pass exec.
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) std::signal(signal, [](int) {});
  }

  void serve() const {
    for (std::size_t size = 0; receive_all(socket_, &size, sizeof size);) {
      std::string words(size, '\0');
      if (!receive_all(socket_, words.data(), size)) return;
      const Launcher::Ending ending = run(split(words, '\0'));
      if (!send_all(socket_, &ending, sizeof ending)) return;
    }
  }

 private:
  using Clock = std::chrono::steady_clock;

  [[noreturn]] void become(std::vector<std::string>& words, int error_socket) const {
    setpgid(0, 0);
    for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_DFL);
    std::vector<char*> arguments;
    arguments.reserve(words.size() + 1);
    for (std::string& word : words) arguments.push_back(word.data());
    arguments.push_back(nullptr);
    const auto redirect = [](int stream, const std::string& path, int flags) {
      const int file = open(path.c_str(), flags | O_CLOEXEC, 0600);
      return file >= 0 && dup2(file, stream) >= 0;
    };
    if (redirect(STDIN_FILENO, "/dev/null", O_RDONLY) &&
        redirect(STDOUT_FILENO, launcher_.path("out"), O_WRONLY | O_CREAT | O_TRUNC) &&
        redirect(STDERR_FILENO, launcher_.path("err"), O_WRONLY | O_CREAT | O_TRUNC)) {
      execvp(arguments[0], arguments.data());
    }
    const int error = errno;
    send_all(error_socket, &error, sizeof error);
    _exit(127);
  }

  [[nodiscard]] Launcher::Ending run(std::vector<std::string> words) const {
    Launcher::Ending ending;
    const Descriptors errors = connected_pair();
    const auto start = Clock::now();
    const pid_t child = fork();
    if (child == 0) become(words, errors[1]);
    ending.start_error = child < 0 ? errno : 0;
    close(errors[1]);
    receive_all(errors[0], &ending.start_error, sizeof ending.start_error);
    close(errors[0]);
    if (child < 0) return ending;

    rusage usage{};
    const auto elapsed = [&] {
      return std::chrono::duration<double>(Clock::now() - start).count();
    };
    while (wait4(child, &ending.status, WNOHANG, &usage) != child) {
      const double left = timeout_seconds_ - elapsed();
      std::array<pollfd, 2> waited{{{socket_, POLLIN, 0}, {child_signals[0], POLLIN, 0}}};
      if (left > 0) poll(waited.data(), 2, static_cast<int>(std::min(left, 3600.0) * 1000) + 1);
      for (char drained = 0; read(child_signals[0], &drained, 1) > 0;) {
      }
      // The benchmark sends nothing during a run, so an event there means that it has gone.
      if (left > 0 && waited[0].revents == 0) continue;
      ending.timed_out = true;
      kill(child, SIGKILL);
      while (wait4(child, &ending.status, 0, &usage) < 0 && errno == EINTR) {
      }
      break;
    }
    ending.seconds = elapsed();
    ending.max_rss = usage.ru_maxrss;
    kill_descendants(child);
    return ending;
  }

  /// Some descendants leave the program's process group, as those of `timeout` and `mpirun` do.
  /// They become our children when their parents die.
  static void kill_descendants(pid_t group) {
    kill(-group, SIGKILL);
    while (waitpid(-1, nullptr, WNOHANG) >= 0) {
      bool killed_some = false;
      for (const int orphan : os::children()) {
        if (kill(orphan, SIGKILL) != 0) continue;
        killed_some = true;
        waitpid(orphan, nullptr, 0);
      }
      if (!killed_some) return;
    }
  }

  const Launcher& launcher_;
  int socket_;
  double timeout_seconds_;
};

}  // namespace

Launcher::Launcher(const std::string& work_dir, double timeout_seconds)
    : folder_(std::filesystem::absolute(scratch_folder(work_dir)) / "pagerank-XXXXXX") {
  const Descriptors ends = connected_pair();
  if (mkdtemp(folder_.data()) == nullptr) fail_system("create", folder_);
  std::error_code ignored;
  helper_ = fork();
  if (helper_ == 0) {
    close(ends[0]);
    int status = 0;
    try {
      Helper(*this, ends[1], timeout_seconds).serve();
    } catch (...) {
      status = 1;  // It must never return into the benchmark's code.
    }
    std::filesystem::remove_all(folder_, ignored);
    _exit(status);
  }
  if (helper_ < 0) {
    std::filesystem::remove(folder_, ignored);
    throw IoError("cannot start a process to launch the programs");
  }
  close(ends[1]);
  socket_ = ends[0];
}

Launcher::~Launcher() {
  stop();
  close(socket_);
}

Launcher::Ending Launcher::run(const std::vector<std::string>& words) const {
  std::string joined = words.front();
  for (const std::string& word : std::span(words).subspan(1)) joined.append(1, '\0') += word;
  const std::size_t size = joined.size();
  Ending ending;
  if (!send_all(socket_, &size, sizeof size) || !send_all(socket_, joined.data(), size) ||
      !receive_all(socket_, &ending, sizeof ending)) {
    throw IoError("the process that launches the programs has ended");
  }
  return ending;
}

void Launcher::stop() const {
  shutdown(socket_, SHUT_RDWR);
  while (waitpid(helper_, nullptr, 0) < 0 && errno == EINTR) {
  }
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);  // In case someone has killed the helper.
}

}  // namespace pagerank::cli
