#include "wiredtiger/traced_client.hpp"

#include <algorithm>

#include "lockstep/hooks.hpp"

// An engine would use one form of hook. This example shows both: only one of the two recorders has a sink.
#define BEFORE(...) LOCKSTEP_CALL(call, overlapping_, __VA_ARGS__)
#define AFTER(...)                    \
  LOCKSTEP_RETURN(call, __VA_ARGS__); \
  LOCKSTEP_HOOK(in_order_, __VA_ARGS__)

namespace example::wiredtiger {

namespace hooks = lockstep::hooks;
namespace storage = hooks::storage;

namespace {

Status note_write(Transaction& txn, const std::string& key, Status status) {
  if (status == Status::ok && std::ranges::count(txn.keys_written, key) == 0) txn.keys_written.push_back(key);
  return status;
}

}  // namespace

TracedClient::TracedClient(Engine& engine, Oracle& oracle, hooks::Recorder& trace, std::size_t thread,
                           bool concurrent)
    : engine_(engine),
      oracle_(oracle),
      thread_(thread),
      concurrent_(concurrent),
      overlapping_(concurrent ? trace : no_trace_),
      in_order_(concurrent ? no_trace_ : trace) {}

void TracedClient::begin(Transaction& txn, Timestamp lag, IgnorePrepare ignore_prepare) {
  const Timestamp read_ts = oracle_.hold_read_ts(thread_, lag);
  BEFORE(storage::begin(txn.name, read_ts, ignore_prepare));
  txn.session->begin(read_ts, ignore_prepare);
  AFTER(storage::begin(txn.name, read_ts, ignore_prepare));
  oracle_.release(thread_);
}

void TracedClient::read(Transaction& txn, const std::string& key) {
  BEFORE(storage::read(txn.name, key, Status::not_found));
  const Answer answer = txn.session->read(key);
  AFTER(storage::read(txn.name, key, answer.status, answer.value));
}

Status TracedClient::write(Transaction& txn, const std::string& key, const std::string& value) {
  BEFORE(storage::write(txn.name, key, value));
  const Status status = txn.session->write(key, value);
  AFTER(storage::write(txn.name, key, value, status));
  return note_write(txn, key, status);
}

Status TracedClient::remove(Transaction& txn, const std::string& key) {
  BEFORE(storage::remove(txn.name, key));
  const Status status = txn.session->remove(key);
  AFTER(storage::remove(txn.name, key, status));
  return note_write(txn, key, status);
}

// The model wants prepares and commits in the order of their timestamps. Taking the timestamp is what orders
// them, so that is done within the recorded call.

void TracedClient::prepare(Transaction& txn) {
  BEFORE(hooks::gap("a prepare failed"));
  const Timestamp prepare_ts = oracle_.hold_prepare_ts(thread_);
  txn.session->prepare(prepare_ts);
  AFTER(storage::prepare(txn.name, prepare_ts));
  oracle_.release(thread_);
  txn.prepare_ts = prepare_ts;
}

void TracedClient::commit(Transaction& txn, std::optional<Timestamp> commit_ts) {
  BEFORE(hooks::gap("a commit failed"));
  const Timestamp ts = commit_ts ? *commit_ts : oracle_.hold_commit_ts(thread_);
  txn.session->commit(ts);
  LOCKSTEP_RETURN(call, storage::commit(txn.name, ts));
  if (!concurrent_) report_commit(txn, ts);
  oracle_.release(thread_);
  ended(txn);
}

/// Asks the engine even when nothing is recorded, so that such a run differs only by the hooks.
void TracedClient::report_commit(const Transaction& txn, Timestamp commit_ts) {
  const Timestamp all_durable = engine_.all_durable();
  latest_.resize(txn.keys_written.size());
  latest_fields_.clear();
  for (const std::string& key : txn.keys_written) {
    latest_fields_.push_back({key, latest_[latest_fields_.size()] = engine_.latest(key)});
  }
  const hooks::Span<hooks::Field> latest(latest_fields_.data(), latest_fields_.size());
  LOCKSTEP_HOOK(
      in_order_,
      storage::commit(txn.name, commit_ts).state({{"latest", latest}, {"all_durable", all_durable}}));
}

void TracedClient::commit_without_timestamp(Transaction& txn) {
  BEFORE(storage::commit(txn.name));
  txn.session->commit(std::nullopt);
  AFTER(storage::commit(txn.name));
  ended(txn);
}

void TracedClient::abort(Transaction& txn) {
  BEFORE(storage::abort(txn.name));
  txn.session->abort();
  AFTER(storage::abort(txn.name));
  ended(txn);
}

bool TracedClient::advance_stable() {
  const std::optional<Timestamp> ts = oracle_.advance_stable();
  if (!ts) return false;
  BEFORE(storage::set_stable(*ts));
  engine_.set_stable(*ts);
  AFTER(storage::set_stable(*ts));
  return true;
}

bool TracedClient::advance_oldest() {
  const std::optional<Timestamp> ts = oracle_.advance_oldest();
  if (!ts) return false;
  BEFORE(storage::set_oldest(*ts));
  engine_.set_oldest(*ts);
  AFTER(storage::set_oldest(*ts));
  return true;
}

void TracedClient::ended(Transaction& txn) {
  if (txn.prepare_ts) oracle_.resolve(*txn.prepare_ts);
  txn.prepare_ts.reset();
  txn.keys_written.clear();
}

}  // namespace example::wiredtiger
