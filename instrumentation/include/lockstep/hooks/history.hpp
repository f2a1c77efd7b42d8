#pragma once

#include "lockstep/hooks/containers.hpp"
#include "lockstep/hooks/event.hpp"

/// The events of the `kvs:`, `si:` and `isolation:` models. A transaction is either one event with `ops`,
/// or `begin`, `read` and `write` events and then its outcome.
namespace lockstep::hooks::history {

/// The reads and writes of one transaction, in order. It copies what it is given.
class Operations {
 public:
  /// A read that found nothing has a null value.
  void read(const Value& key, const Value& value) { list_.add(list({"r", key, value})); }
  void write(const Value& key, const Value& value) { list_.add(list({"w", key, value})); }
  void clear() { list_.clear(); }
  operator Value() const { return list_; }

 private:
  List list_;
};

/// An event that may carry a transaction's optional fields.
class Transaction : public Event {
 public:
  Transaction(std::string_view name, const Value& txn) : Event(name) { with(detail::labels::txn, txn); }

  Transaction& client(const Value& name) { return set("client", name); }
  Transaction& ops(const Operations& operations) { return set("ops", operations); }
  /// A list of the transactions that it saw.
  Transaction& view(const Value& transactions) { return set("view", transactions); }
  Transaction& read_ts(Timestamp ts) { return set("read_ts", ts); }
  Transaction& commit_ts(Timestamp ts) { return set("commit_ts", ts); }
  /// Wall-clock times, for the real-time variants.
  Transaction& start(Timestamp time) { return set("start", time); }
  Transaction& end(Timestamp time) { return set("end", time); }

 private:
  Transaction& set(std::string_view name, const Value& value) {
    with(name, value);
    return *this;
  }
};

inline Transaction begin(const Value& txn) { return {"begin", txn}; }
inline Transaction commit(const Value& txn) { return {"commit", txn}; }
inline Transaction abort(const Value& txn) { return {"abort", txn}; }
/// The outcome was never learnt, as when a connection broke during the commit.
inline Transaction unknown(const Value& txn) { return {"unknown", txn}; }

/// A read that found nothing has a null value.
[[gnu::always_inline]] inline Event read(const Value& txn, const Value& key, const Value& value) {
  Event event(detail::labels::read);
  event.with(detail::labels::txn, txn).with(detail::labels::key, key);
  if (!value.is_null()) event.with(detail::labels::value, value);
  return event;
}

[[gnu::always_inline]] inline Event write(const Value& txn, const Value& key, const Value& value) {
  Event event(detail::labels::write);
  event.with(detail::labels::txn, txn).with(detail::labels::key, key).with(detail::labels::value, value);
  return event;
}

}  // namespace lockstep::hooks::history
