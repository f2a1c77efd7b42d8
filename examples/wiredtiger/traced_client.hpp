#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "lockstep/hooks/recorder.hpp"
#include "wiredtiger/engine.hpp"
#include "wiredtiger/oracle.hpp"

namespace example::wiredtiger {

struct Transaction {
  std::unique_ptr<Session> session;
  std::string name;
  std::optional<Timestamp> prepare_ts;
  std::vector<std::string> keys_written;
};

/// One thread's calls into the engine. Each is one event, with the engine's own answer.
class TracedClient {
 public:
  /// Where other threads call too, events carry `call` and `return`. Where none does, commits report state.
  TracedClient(Engine& engine, Oracle& oracle, lockstep::hooks::Recorder& trace, std::size_t thread,
               bool concurrent);

  void begin(Transaction& txn, Timestamp lag, IgnorePrepare ignore_prepare);
  void read(Transaction& txn, const std::string& key);
  Status write(Transaction& txn, const std::string& key, const std::string& value);
  Status remove(Transaction& txn, const std::string& key);
  void prepare(Transaction& txn);
  /// With no `commit_ts`, at a new timestamp.
  void commit(Transaction& txn, std::optional<Timestamp> commit_ts);
  void commit_without_timestamp(Transaction& txn);
  void abort(Transaction& txn);
  // These two say whether there was a call to make.
  bool advance_stable();
  bool advance_oldest();

 private:
  void ended(Transaction& txn);
  void report_commit(const Transaction& txn, Timestamp commit_ts);

  Engine& engine_;
  Oracle& oracle_;
  const std::size_t thread_;
  const bool concurrent_;
  lockstep::hooks::Recorder no_trace_;
  lockstep::hooks::Recorder& overlapping_;
  lockstep::hooks::Recorder& in_order_;
  std::vector<std::optional<std::string>> latest_;
  std::vector<lockstep::hooks::Field> latest_fields_;
};

}  // namespace example::wiredtiger
