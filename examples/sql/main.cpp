// Concurrent clients run transactions on a SQL server, and record them as a history.

#include <atomic>
#include <cstdio>
#include <cstdlib>

#include "lockstep/hooks.hpp"
#include "sql/connection.hpp"
#include "support/register_workload.hpp"

namespace example::sql {
namespace {

namespace hooks = lockstep::hooks;
namespace history = hooks::history;

struct Shared {
  hooks::Recorder trace;
  std::atomic<std::int64_t> transactions{0};
  std::atomic<std::int64_t> values{0};
  std::atomic<std::uint64_t> commit_order{0};
  std::atomic<std::int64_t> commits{0};
};

class SqlClient final : public RegisterClient {
 public:
  SqlClient(std::unique_ptr<Connection> connection, Shared& shared, std::uint64_t number)
      : connection_(std::move(connection)), shared_(shared), name_('c' + std::to_string(number)) {}

  void begin() override {
    txn_ = 't' + std::to_string(++shared_.transactions);
    operations_.clear();
    write_counts_.clear();
    start_ = hooks::now();
    running_ = true;
    attempt([&] { connection_->begin(); });
  }

  void read(std::uint64_t key) override {
    attempt([&] {
      const auto value =
          connection_->execute("SELECT value FROM lockstep_registers WHERE id = " + std::to_string(key));
      operations_.read(key_name(key), value);
    });
  }

  void write(std::uint64_t key) override {
    attempt([&] {
      const std::int64_t value = ++shared_.values;
      write_counts_.add(connection_->write(key, value));
      operations_.write(key_name(key), value);
    });
  }

  /// Two commits can return to their clients in either order, so the order of lines says nothing. `commit_ts`
  /// is taken before COMMIT, while the written rows are still locked: the next writer of one takes a later
  /// one.
  void commit() override {
    const std::uint64_t commit_ts = ++shared_.commit_order;
    try {
      attempt([&] { connection_->execute("COMMIT"); });
    } catch (const std::runtime_error&) {
      LOCKSTEP_HOOK(shared_.trace, described(history::unknown(txn_)).commit_ts(commit_ts));
      throw;
    }
    if (!std::exchange(running_, false)) return;
    ++shared_.commits;
    // The server's counts of the rows' writes are no part of the history. They let a test confirm its order.
    LOCKSTEP_HOOK(shared_.trace,
                  described(history::commit(txn_)).commit_ts(commit_ts).with("write_counts", write_counts_));
  }

 private:
  static std::string key_name(std::uint64_t key) { return 'k' + std::to_string(key); }

  [[nodiscard]] history::Transaction described(history::Transaction event) const {
    return event.client(name_).ops(operations_).start(start_).end(hooks::now());
  }

  void attempt(const auto& statement) {
    if (!running_) return;
    try {
      statement();
    } catch (const Conflict&) {
      running_ = false;
      connection_->execute("ROLLBACK");
      LOCKSTEP_HOOK(shared_.trace, described(history::abort(txn_)));
    } catch (const std::runtime_error&) {
      connection_.reset();  // frees its locks, for which the other clients may be waiting
      throw;
    }
  }

  std::unique_ptr<Connection> connection_;
  Shared& shared_;
  const std::string name_;
  std::string txn_;
  history::Operations operations_;
  hooks::List write_counts_;
  std::uint64_t start_ = 0;
  bool running_ = false;
};

struct Server {
  std::unique_ptr<Connection> (*connect)(const Settings&) = nullptr;
  const char* socket_variable = "";
};

std::string socket_of(const Server& server) {
  const char* socket = std::getenv(server.socket_variable);
  if (socket != nullptr && socket[0] == '/') return socket;
  throw std::invalid_argument(std::string(server.socket_variable) +
                              " names no local socket; run this under examples/sql/with-servers");
}

void run(int argc, char** argv) {
  RegisterWorkload workload;
  Server server;
  Settings settings{.isolation = "REPEATABLE READ"};
  std::string output;
  CommandLine line(
      "Runs transactions on a server that examples/sql/with-servers started, and records their history.");
  line.choice<Server>("server", server,
                      {{"postgresql", {connect_to_postgresql, "LOCKSTEP_POSTGRESQL"}},
                       {"mariadb", {connect_to_mariadb, "LOCKSTEP_MARIADB"}}},
                      "which one");
  line.choice<std::string>("isolation", settings.isolation,
                           {{"repeatable-read", "REPEATABLE READ"},
                            {"read-committed", "READ COMMITTED"},
                            {"serializable", "SERIALIZABLE"}},
                           "the level to ask for");
  line.flag("snapshot-isolation", settings.snapshot_isolation, "turn on MariaDB's innodb_snapshot_isolation");
  line.text("output", "FILE", output, "where to record");
  workload.add_options(line);
  line.parse(argc, argv);
  if (server.connect == nullptr || output.empty())
    throw std::invalid_argument("--server and --output are required");
  if (settings.snapshot_isolation && server.connect != connect_to_mariadb)
    throw std::invalid_argument("--snapshot-isolation is for MariaDB");
  settings.socket = socket_of(server);

  server.connect(settings)->create_table(workload.keys);
  Shared shared;
  shared.trace.add<hooks::FileSink>(output);
  std::vector<std::unique_ptr<RegisterClient>> clients;
  clients.reserve(workload.clients);
  for (std::uint64_t number = 1; number <= workload.clients; ++number) {
    clients.push_back(std::make_unique<SqlClient>(server.connect(settings), shared, number));
  }
  workload.run(clients);
  shared.trace.close();
  std::printf("%s of %s transactions committed\n", std::to_string(shared.commits).c_str(),
              std::to_string(shared.transactions).c_str());
}

}  // namespace
}  // namespace example::sql

int main(int argc, char** argv) {
  try {
    example::sql::run(argc, argv);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "sql-workload: %s\n", error.what());
    return 2;
  }
}
