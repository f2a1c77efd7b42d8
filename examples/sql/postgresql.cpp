#include <libpq-fe.h>

#include <array>
#include <cstdlib>
#include <string_view>

#include "sql/connection.hpp"

namespace example::sql {
namespace {

class PostgresqlConnection final : public Connection {
 public:
  explicit PostgresqlConnection(const Settings& settings) : isolation_(settings.isolation) {
    // Either would send libpq somewhere other than the socket.
    unsetenv("PGHOSTADDR");
    unsetenv("PGSERVICE");
    const std::array<const char*, 6> names{"host", "port", "user", "dbname", "options", nullptr};
    const std::array<const char*, 6> values{settings.socket.c_str(),        "5432", "lockstep", "postgres",
                                            "-c client_min_messages=error", nullptr};
    connection_.reset(PQconnectdbParams(names.data(), values.data(), 0));
    if (PQstatus(connection_.get()) != CONNECTION_OK) throw std::runtime_error(last_error());
  }

  std::optional<std::int64_t> execute(const std::string& statement) override {
    const std::unique_ptr<PGresult, decltype(&PQclear)> result(PQexec(connection_.get(), statement.c_str()),
                                                               PQclear);
    const ExecStatusType status = PQresultStatus(result.get());
    if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK)
      fail(PQresultErrorField(result.get(), PG_DIAG_SQLSTATE));
    if (PQntuples(result.get()) == 0 || PQgetisnull(result.get(), 0, 0) != 0) return std::nullopt;
    return std::stoll(PQgetvalue(result.get(), 0, 0));
  }

  void create_table(std::uint64_t keys) override {
    execute("DROP TABLE IF EXISTS lockstep_registers");
    execute("CREATE TABLE lockstep_registers (id bigint PRIMARY KEY, value bigint, writes bigint DEFAULT 0)");
    execute("INSERT INTO lockstep_registers (id) SELECT generate_series(0, " + std::to_string(keys - 1) +
            ")");
  }

  void begin() override { execute("BEGIN ISOLATION LEVEL " + isolation_); }

  std::int64_t write(std::uint64_t key, std::int64_t value) override {
    return execute("UPDATE lockstep_registers SET value = " + std::to_string(value) +
                   ", writes = writes + 1 WHERE id = " + std::to_string(key) + " RETURNING writes")
        .value();
  }

 private:
  [[nodiscard]] std::string last_error() const {
    return std::string("PostgreSQL: ") + PQerrorMessage(connection_.get());
  }

  [[noreturn]] void fail(const char* state) const {
    constexpr std::string_view serialization_failure = "40001";
    constexpr std::string_view deadlock = "40P01";
    if (state != nullptr && (state == serialization_failure || state == deadlock))
      throw Conflict(last_error());
    throw std::runtime_error(last_error());
  }

  const std::string isolation_;
  std::unique_ptr<PGconn, decltype(&PQfinish)> connection_{nullptr, PQfinish};
};

}  // namespace

std::unique_ptr<Connection> connect_to_postgresql(const Settings& settings) {
  return std::make_unique<PostgresqlConnection>(settings);
}

}  // namespace example::sql
