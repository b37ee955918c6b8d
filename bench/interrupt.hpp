#pragma once

#include <functional>
#include <thread>

namespace pagerank::cli {

/// While one exists, SIGINT and SIGTERM first run `last_words` and only then end the process.
/// It runs on a thread of its own, so it need not wait for a long sweep. A second signal does not
/// wait for it.
class InterruptWatch {
 public:
  /// `last_words` gets the function that ends the process, so that it can keep a lock until then.
  using LastWords = std::function<void(const std::function<void()>& end_process)>;

  explicit InterruptWatch(LastWords last_words);
  InterruptWatch(const InterruptWatch&) = delete;
  InterruptWatch& operator=(const InterruptWatch&) = delete;
  ~InterruptWatch();

 private:
  std::thread watcher_;
};

}  // namespace pagerank::cli
