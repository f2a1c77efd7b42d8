#pragma once

#include "lockstep/hooks/event.hpp"

/// The events of the `storage` model. Transactions and keys are strings or integers.
namespace lockstep::hooks::storage {

enum class Status { ok, not_found, rollback, prepare_conflict };
enum class IgnorePrepare { no, yes, force };

[[gnu::always_inline]] inline Event begin(const Value& txn, Timestamp read_ts,
                                          IgnorePrepare ignore_prepare = IgnorePrepare::no) {
  Event event(detail::labels::begin);
  event.with(detail::labels::txn, txn).with(detail::labels::read_ts, read_ts);
  if (ignore_prepare == IgnorePrepare::yes) event.with("ignore_prepare", "true");
  if (ignore_prepare == IgnorePrepare::force) event.with("ignore_prepare", "force");
  return event;
}

/// The value is recorded only where the status is `ok`.
[[gnu::always_inline]] inline Event read(const Value& txn, const Value& key, Status status,
                                         const Value& value = {}) {
  Event event(detail::labels::read);
  event.with(detail::labels::txn, txn).with(detail::labels::key, key);
  if (status == Status::ok) event.with(detail::labels::value, value);
  event.with(detail::labels::statuses[static_cast<std::size_t>(status)]);
  return event;
}

[[gnu::always_inline]] inline Event write(const Value& txn, const Value& key, const Value& value,
                                          Status status = Status::ok) {
  Event event(detail::labels::write);
  event.with(detail::labels::txn, txn)
      .with(detail::labels::key, key)
      .with(detail::labels::value, value)
      .with(detail::labels::statuses[static_cast<std::size_t>(status)]);
  return event;
}

[[gnu::always_inline]] inline Event remove(const Value& txn, const Value& key, Status status = Status::ok) {
  Event event(detail::labels::remove);
  event.with(detail::labels::txn, txn)
      .with(detail::labels::key, key)
      .with(detail::labels::statuses[static_cast<std::size_t>(status)]);
  return event;
}

[[gnu::always_inline]] inline Event prepare(const Value& txn, Timestamp prepare_ts) {
  Event event(detail::labels::prepare);
  event.with(detail::labels::txn, txn).with(detail::labels::prepare_ts, prepare_ts);
  return event;
}

/// Only a transaction that neither wrote nor prepared may leave out `commit_ts`.
[[gnu::always_inline]] inline Event commit(const Value& txn,
                                           std::optional<Timestamp> commit_ts = std::nullopt) {
  Event event(detail::labels::commit);
  event.with(detail::labels::txn, txn);
  if (commit_ts) event.with(detail::labels::commit_ts, *commit_ts);
  return event;
}

[[gnu::always_inline]] inline Event abort(const Value& txn) {
  Event event(detail::labels::abort);
  event.with(detail::labels::txn, txn);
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
