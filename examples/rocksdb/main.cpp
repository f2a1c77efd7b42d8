// Threads run transactions on a RocksDB TransactionDB, and each commit is asserted live against kvs:si.

#include <rocksdb/utilities/transaction_db.h>

#include <atomic>
#include <cstdio>

#include "lockstep/live.hpp"
#include "support/register_workload.hpp"
#include "support/temporary_folder.hpp"

namespace example {
namespace {

namespace hooks = lockstep::hooks;
namespace history = hooks::history;

void require(const rocksdb::Status& status) {
  if (!status.ok()) throw std::runtime_error("RocksDB: " + status.ToString());
}

std::unique_ptr<rocksdb::TransactionDB> open_database(const std::string& folder) {
  rocksdb::Options options;
  options.create_if_missing = true;
  rocksdb::TransactionDB* database = nullptr;
  require(rocksdb::TransactionDB::Open(options, {}, folder, &database));
  return std::unique_ptr<rocksdb::TransactionDB>(database);
}

class RocksClient final : public RegisterClient {
 public:
  RocksClient(rocksdb::TransactionDB& database, hooks::Recorder& trace, std::uint64_t number, bool validates)
      : database_(database), trace_(trace), name_('c' + std::to_string(number)), validates_(validates) {}

  void begin() override {
    rocksdb::TransactionOptions options;
    options.deadlock_detect = true;
    // A transaction that has a snapshot refuses to write a key that has changed since. Without that it still
    // reads from one snapshot and still locks what it writes, which looks right and is not.
    options.set_snapshot = validates_;
    txn_.reset(database_.BeginTransaction({}, options));
    if (!validates_) own_snapshot_ = std::make_unique<rocksdb::ManagedSnapshot>(&database_);
    reading_.snapshot = validates_ ? txn_->GetSnapshot() : own_snapshot_->snapshot();
    txn_name_ = name_ + 't' + std::to_string(++transactions_);
    operations_.clear();
  }

  void read(std::uint64_t key) override {
    if (!txn_) return;
    std::string value;
    const rocksdb::Status status = txn_->Get(reading_, key_name(key), &value);
    if (!status.IsNotFound()) require(status);
    operations_.read(key_name(key), status.ok() ? hooks::Value(value) : nullptr);
  }

  void write(std::uint64_t key) override {
    if (!txn_) return;
    const std::string value = name_ + 'v' + std::to_string(++values_);
    const rocksdb::Status status = txn_->Put(key_name(key), value);
    if (status.IsBusy() || status.IsTimedOut() || status.IsTryAgain()) return abort();
    require(status);
    operations_.write(key_name(key), value);
  }

  void commit() override {
    if (!txn_) return;
    // Destroying it rolls back, which frees the other threads if the hook throws.
    const std::unique_ptr<rocksdb::Transaction> txn = std::move(txn_);
    // The hook stands before Commit, while the written keys are still locked: so the lines are in the order
    // of each key's versions, and come before their readers'. No conflict can fail the commit any more.
    LOCKSTEP_HOOK(trace_, history::commit(txn_name_).client(name_).ops(operations_));
    const rocksdb::Status status = txn->Commit();
    if (!status.ok()) LOCKSTEP_HOOK(trace_, hooks::gap("a commit that was recorded has failed"));
    require(status);
  }

 private:
  static std::string key_name(std::uint64_t key) { return 'k' + std::to_string(key); }

  void abort() {
    require(std::exchange(txn_, nullptr)->Rollback());
    LOCKSTEP_HOOK(trace_, history::abort(txn_name_).client(name_).ops(operations_));
  }

  rocksdb::TransactionDB& database_;
  hooks::Recorder& trace_;
  const std::string name_;
  const bool validates_;
  std::unique_ptr<rocksdb::Transaction> txn_;
  std::unique_ptr<rocksdb::ManagedSnapshot> own_snapshot_;
  rocksdb::ReadOptions reading_;
  std::string txn_name_;
  history::Operations operations_;
  std::uint64_t transactions_ = 0;
  std::uint64_t values_ = 0;
};

int run(int argc, char** argv) {
  RegisterWorkload workload;
  std::string output;
  std::string model = "kvs:si";
  bool no_validation = false;
  CommandLine line(
      "Runs transactions on RocksDB from several threads, and asserts their isolation as they commit.");
  workload.add_options(line);
  line.text("model", "NAME", model, "what to assert (default kvs:si)");
  line.text("output", "FILE", output, "where to keep the history; left out, it is kept only on a violation");
  line.flag("no-validation", no_validation, "plant a bug: do not check writes against the snapshot");
  line.parse(argc, argv);

  hooks::Recorder trace;
  const auto& live = trace.add<lockstep::LiveSink>(lockstep::LiveOptions{
      .check = {.model = model}, .trace = output, .on_failure = lockstep::OnFailure::throw_exception});
  const TemporaryFolder folder("lockstep-rocksdb");
  const auto database = open_database(folder.path());
  std::vector<std::unique_ptr<RegisterClient>> clients;
  clients.reserve(workload.clients);
  for (std::uint64_t number = 1; number <= workload.clients; ++number) {
    clients.push_back(std::make_unique<RocksClient>(*database, trace, number, !no_validation));
  }
  workload.run(clients);
  trace.close();
  std::fputs(render_text(live.report()).c_str(), stdout);
  return static_cast<int>(live.report().verdict);
}

}  // namespace
}  // namespace example

int main(int argc, char** argv) {
  try {
    return example::run(argc, argv);
  } catch (const lockstep::LiveFailure& failure) {
    return static_cast<int>(failure.report.verdict);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "rocksdb-workload: %s\n", error.what());
    return 2;
  }
}
