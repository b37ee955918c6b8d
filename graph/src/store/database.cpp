#include "graph/src/store/database.hpp"

#include <pthread.h>
#include <sqlite3.h>

#include <set>

#include "base/src/fail.hpp"

namespace pagerank::detail {

constexpr int kSecondsToWaitForLock = 10;

namespace {

struct Turns {
  std::mutex mutex;
  std::set<std::mutex*> of_connections;
};

/// The list is never destroyed, since graphs may outlive main().
Turns& all_turns() {
  static Turns* const turns = [] {
    const auto take = [] {
      all_turns().mutex.lock();
      for (std::mutex* turn : all_turns().of_connections) turn->lock();
    };
    const auto release = [] {
      for (std::mutex* turn : all_turns().of_connections) turn->unlock();
      all_turns().mutex.unlock();
    };
    pthread_atfork(take, release, release);
    return new Turns;
  }();
  return *turns;
}

}  // namespace

Database::ConnectionLock::ConnectionLock() {
  const std::lock_guard lock(all_turns().mutex);
  all_turns().of_connections.insert(&mutex);
}

Database::ConnectionLock::~ConnectionLock() {
  const std::lock_guard lock(all_turns().mutex);
  all_turns().of_connections.erase(&mutex);
}

Database::Database(const std::string& path, std::string name, bool writable)
    : name_(std::move(name)) {
  sqlite3* opened = nullptr;
  // A leading "./" keeps a name such as "file:x" or ":memory:" a plain path.
  const int status = sqlite3_open_v2(
      (path.starts_with('/') ? path : "./" + path).c_str(), &opened,
      SQLITE_OPEN_NOMUTEX | (writable ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY), nullptr);
  handle_.reset(opened, sqlite3_close_v2);
  check(status);
  sqlite3_busy_timeout(handle(), 1000 * kSecondsToWaitForLock);
  execute("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON");
}

void Database::execute(const char* sql) const {
  check(sqlite3_exec(handle(), sql, nullptr, nullptr, nullptr));
}

void Database::check(int status) const {
  if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE) return;
  if (status == SQLITE_CORRUPT || status == SQLITE_NOTADB || status == SQLITE_ERROR) {
    refuse(sqlite3_errmsg(handle()));
  }
  if (status == SQLITE_BUSY) {
    fail<IoError>("{}: another program has kept it locked for {} s; try again when that is done",
                  name_, kSecondsToWaitForLock);
  }
  fail<IoError>("{}: {}", name_, sqlite3_errmsg(handle()));
}

void Database::refuse(std::string_view what) const {
  fail<InputError>("{}: the database is damaged or was edited ({})", name_, what);
}

std::uint64_t Database::take_bytes_read() const {
  const std::lock_guard lock(mutex());
  int pages = 0;
  int unused = 0;
  sqlite3_db_status(handle(), SQLITE_DBSTATUS_CACHE_MISS, &pages, &unused, 1);
  Statement page_size(*this, "PRAGMA page_size");
  page_size.step();
  return pages * page_size.integer(0);
}

std::shared_ptr<const void> Database::snapshot() const {
  std::unique_lock lock(mutex());
  if (sharing_->snapshots == 0) execute("BEGIN");
  ++sharing_->snapshots;
  lock.unlock();
  return {handle(), [database = *this](sqlite3* connection) {
            const std::lock_guard last_turn(database.mutex());
            if (--database.sharing_->snapshots != 0) return;
            // A statement that an error or a cancelled solve left half-way would keep the lock.
            for (sqlite3_stmt* open = nullptr;
                 (open = sqlite3_next_stmt(connection, open)) != nullptr;) {
              sqlite3_reset(open);
            }
            sqlite3_exec(connection, "ROLLBACK", nullptr, nullptr, nullptr);
          }};
}

Statement::Statement(const Database& database, const char* sql) : database_(database) {
  sqlite3_stmt* prepared = nullptr;
  database.check(sqlite3_prepare_v2(database.handle(), sql, -1, &prepared, nullptr));
  handle_.reset(prepared, sqlite3_finalize);
}

void Statement::rewind() { sqlite3_reset(handle_.get()); }

void Statement::bind(int position, std::uint64_t value) {
  database_.check(sqlite3_bind_int64(handle_.get(), position, static_cast<sqlite3_int64>(value)));
}

void Statement::bind(int position, double value) {
  database_.check(sqlite3_bind_double(handle_.get(), position, value));
}

void Statement::bind(int position, std::string_view value) {
  database_.check(sqlite3_bind_text64(handle_.get(), position, value.data(), value.size(), nullptr,
                                      SQLITE_UTF8));
}

bool Statement::step() {
  const int status = sqlite3_step(handle_.get());
  database_.check(status);
  return status == SQLITE_ROW;
}

std::uint64_t Statement::integer(int column) const {
  return static_cast<std::uint64_t>(sqlite3_column_int64(handle_.get(), column));
}

double Statement::real(int column) const { return sqlite3_column_double(handle_.get(), column); }

std::string_view Statement::text(int column) const {
  const auto* letters = reinterpret_cast<const char*>(sqlite3_column_text(handle_.get(), column));
  return {letters, static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column))};
}

}  // namespace pagerank::detail
