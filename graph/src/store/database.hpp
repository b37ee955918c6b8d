// These classes wrap SQLite's C interface, with ownership and exceptions.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace pagerank::detail {

class Database {
 public:
  /// `name` is what error messages call it.
  Database(const std::string& path, std::string name, bool writable);

  void execute(const char* sql) const;
  /// Throws for anything but success, as IoError or InputError by the cause.
  void check(int status) const;
  [[noreturn]] void refuse(std::string_view what) const;

  [[nodiscard]] sqlite3* handle() const { return handle_.get(); }
  [[nodiscard]] const std::string& name() const { return name_; }
  /// Returns the bytes that left the file for SQLite's page cache since the last call. It takes
  /// mutex() itself.
  std::uint64_t take_bytes_read() const;

  /// Keeps a read transaction open until the last snapshot is gone, so that all who read meanwhile
  /// see one state of the database. Any thread may call it.
  [[nodiscard]] std::shared_ptr<const void> snapshot() const;
  /// Threads take turns at the connection by this mutex.
  [[nodiscard]] std::mutex& mutex() const { return sharing_->mutex; }

 private:
  /// fork() waits for its turn at every connection, so that the child finds none half-way through a
  /// call, with a lock that nobody will release.
  struct ConnectionLock {
    ConnectionLock();
    ~ConnectionLock();

    std::mutex mutex;
    int snapshots = 0;
  };

  std::string name_;
  std::shared_ptr<sqlite3> handle_;
  std::shared_ptr<ConnectionLock> sharing_ = std::make_shared<ConnectionLock>();
};

class Statement {
 public:
  Statement(const Database& database, const char* sql);

  /// Rewinds and binds the parameters. Text must outlive the steps that follow.
  template <class... Values>
  Statement& with(const Values&... values) {
    rewind();
    int position = 0;
    (bind(++position, values), ...);
    return *this;
  }
  void bind(int position, std::uint64_t value);
  void bind(int position, double value);
  void bind(int position, std::string_view value);

  /// Returns false when there is no further row.
  bool step();
  [[nodiscard]] std::uint64_t integer(int column) const;
  [[nodiscard]] double real(int column) const;
  [[nodiscard]] std::string_view text(int column) const;

 private:
  void rewind();

  const Database& database_;
  std::shared_ptr<sqlite3_stmt> handle_;
};

}  // namespace pagerank::detail
