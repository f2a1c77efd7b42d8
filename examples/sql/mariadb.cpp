#include <mysql.h>
#include <mysqld_error.h>

#include "sql/connection.hpp"

namespace example::sql {
namespace {

class MariadbConnection final : public Connection {
 public:
  explicit MariadbConnection(const Settings& settings) {
    const unsigned protocol = MYSQL_PROTOCOL_SOCKET;
    mysql_options(connection_.get(), MYSQL_OPT_PROTOCOL, &protocol);
    if (mysql_real_connect(connection_.get(), "localhost", "lockstep", "", "lockstep", 0,
                           settings.socket.c_str(), 0) == nullptr)
      fail();
    execute("SET SESSION TRANSACTION ISOLATION LEVEL " + settings.isolation);
    execute(std::string("SET SESSION innodb_snapshot_isolation = ") +
            (settings.snapshot_isolation ? "ON" : "OFF"));
  }

  std::optional<std::int64_t> execute(const std::string& statement) override {
    if (mysql_query(connection_.get(), statement.c_str()) != 0) fail();
    if (mysql_field_count(connection_.get()) == 0) return std::nullopt;
    const std::unique_ptr<MYSQL_RES, decltype(&mysql_free_result)> result(
        mysql_store_result(connection_.get()), mysql_free_result);
    if (!result) fail();
    MYSQL_ROW row = mysql_fetch_row(result.get());
    if (row == nullptr || row[0] == nullptr) return std::nullopt;
    return std::stoll(row[0]);
  }

  void create_table(std::uint64_t keys) override {
    execute(
        "CREATE OR REPLACE TABLE lockstep_registers (id bigint PRIMARY KEY, value bigint, writes bigint "
        "DEFAULT 0) ENGINE = InnoDB");
    execute("INSERT INTO lockstep_registers (id) SELECT seq FROM seq_0_to_" + std::to_string(keys - 1));
  }

  void begin() override { execute("START TRANSACTION WITH CONSISTENT SNAPSHOT"); }

  std::int64_t write(std::uint64_t key, std::int64_t value) override {
    // UPDATE has no RETURNING here; LAST_INSERT_ID hands its argument back to the client.
    execute("UPDATE lockstep_registers SET value = " + std::to_string(value) +
            ", writes = LAST_INSERT_ID(writes + 1) WHERE id = " + std::to_string(key));
    return static_cast<std::int64_t>(mysql_insert_id(connection_.get()));
  }

 private:
  [[noreturn]] void fail() const {
    const unsigned code = mysql_errno(connection_.get());
    const std::string message = std::string("MariaDB: ") + mysql_error(connection_.get());
    if (code == ER_LOCK_DEADLOCK || code == ER_LOCK_WAIT_TIMEOUT || code == ER_CHECKREAD)
      throw Conflict(message);
    throw std::runtime_error(message);
  }

  std::unique_ptr<MYSQL, decltype(&mysql_close)> connection_{mysql_init(nullptr), mysql_close};
};

}  // namespace

std::unique_ptr<Connection> connect_to_mariadb(const Settings& settings) {
  return std::make_unique<MariadbConnection>(settings);
}

}  // namespace example::sql
