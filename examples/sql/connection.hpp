#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

namespace example::sql {

/// The server refused the transaction because of another one. It certainly did not commit.
class Conflict : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Settings {
  std::string socket;
  std::string isolation;            ///< as SQL spells it
  bool snapshot_isolation = false;  ///< MariaDB's innodb_snapshot_isolation
};

/// One client's connection to the table `lockstep_registers`. Any failure but a Conflict is a
/// std::runtime_error.
class Connection {
 public:
  virtual ~Connection() = default;
  /// Runs a statement, and returns the first column of its first row if that is not null.
  virtual std::optional<std::int64_t> execute(const std::string& statement) = 0;
  /// Replaces the table with one that has a row with no value for each key.
  virtual void create_table(std::uint64_t keys) = 0;
  virtual void begin() = 0;
  /// Returns the server's own count of the writes that the row has had, this one included.
  virtual std::int64_t write(std::uint64_t key, std::int64_t value) = 0;
};

/// `socket` is the folder that holds the socket.
std::unique_ptr<Connection> connect_to_postgresql(const Settings& settings);
std::unique_ptr<Connection> connect_to_mariadb(const Settings& settings);

}  // namespace example::sql
