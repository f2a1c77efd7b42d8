#pragma once

#include "lockstep/hooks/event.hpp"

/// The events of the `storage` model. Transactions and keys are strings or integers.
namespace lockstep::hooks::storage {

enum class Status { ok, not_found, rollback, prepare_conflict };
enum class IgnorePrepare { no, yes, force };

namespace detail {

inline std::string_view word(Status status) {
  constexpr std::string_view words[] = {"ok", "not_found", "rollback", "prepare_conflict"};
  return words[static_cast<int>(status)];
}

}  // namespace detail

inline Event begin(const Value& txn, Timestamp read_ts, IgnorePrepare ignore_prepare = IgnorePrepare::no) {
  Event event("begin");
  event.with("txn", txn).with("read_ts", read_ts);
  if (ignore_prepare == IgnorePrepare::yes) event.with("ignore_prepare", "true");
  if (ignore_prepare == IgnorePrepare::force) event.with("ignore_prepare", "force");
  return event;
}

/// The value is recorded only where the status is `ok`.
inline Event read(const Value& txn, const Value& key, Status status, const Value& value = {}) {
  Event event("read");
  event.with("txn", txn).with("key", key);
  if (status == Status::ok) event.with("value", value);
  event.with("status", detail::word(status));
  return event;
}

inline Event write(const Value& txn, const Value& key, const Value& value, Status status = Status::ok) {
  Event event("write");
  event.with("txn", txn).with("key", key).with("value", value).with("status", detail::word(status));
  return event;
}

inline Event remove(const Value& txn, const Value& key, Status status = Status::ok) {
  Event event("remove");
  event.with("txn", txn).with("key", key).with("status", detail::word(status));
  return event;
}

inline Event prepare(const Value& txn, Timestamp prepare_ts) {
  Event event("prepare");
  event.with("txn", txn).with("prepare_ts", prepare_ts);
  return event;
}

/// Only a transaction that neither wrote nor prepared may leave out `commit_ts`.
inline Event commit(const Value& txn, std::optional<Timestamp> commit_ts = std::nullopt) {
  Event event("commit");
  event.with("txn", txn);
  if (commit_ts) event.with("commit_ts", *commit_ts);
  return event;
}

inline Event abort(const Value& txn) {
  Event event("abort");
  event.with("txn", txn);
  return event;
}

inline Event set_stable(Timestamp ts) {
  Event event("set_stable");
  event.with("ts", ts);
  return event;
}

inline Event set_oldest(Timestamp ts) {
  Event event("set_oldest");
  event.with("ts", ts);
  return event;
}

inline Event rollback_to_stable() { return Event("rollback_to_stable"); }

}  // namespace lockstep::hooks::storage
