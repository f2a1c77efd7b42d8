#pragma once

#include "lockstep/model/clause.hpp"
#include "lockstep/model/reflect.hpp"
#include "lockstep/storage/terms.hpp"

// The Storage model of Schultz and Demirbas. These rules are its only definition: replay runs them on
// the indexed store, `explore` and `prove` on the bounded one. `s` is a store and `a` an action.

namespace lockstep::storage {

// What the engine must answer.

constexpr auto blocked_by_prepare(const auto& s, const auto& txn, const auto& key) {
  return s.ignore_prepare(txn) == IgnorePrepare::no && s.prepare_conflict(txn, key);
}
constexpr auto lookup_answer(const auto& s, const auto& txn, const auto& key) {
  return choose(s.sees_value(txn, key), Status::ok, Status::not_found);
}
constexpr auto read_answer(const auto& s, const auto& txn, const auto& key) {
  return choose(blocked_by_prepare(s, txn, key), Status::prepare_conflict, lookup_answer(s, txn, key));
}
constexpr auto write_answer(const auto& s, const auto& txn, const auto& key) {
  return choose(s.write_conflict(txn, key), Status::rollback, Status::ok);
}
constexpr auto remove_answer(const auto& s, const auto& txn, const auto& key) {
  return choose(s.write_conflict(txn, key), Status::rollback, lookup_answer(s, txn, key));
}

// The clauses. Each is about one thing, so that a step can fail it alone.

namespace rule {

// clang-format off
inline constexpr Clause name_free{"name-free", Blame::caller,
    "the transaction's name is not in use",
    [](const auto& s, const auto& a) { return !s.active(a.txn); }};
inline constexpr Clause read_from_oldest{"read-from-oldest", Blame::caller,
    "read_ts is at or above the oldest timestamp",
    [](const auto& s, const auto& a) { return a.read_ts >= s.oldest(); }};

inline constexpr Clause active{"txn-active", Blame::caller,
    "the transaction has begun and not ended",
    [](const auto& s, const auto& a) { return s.active(a.txn); }};
inline constexpr Clause not_prepared{"txn-not-prepared", Blame::caller,
    "the transaction is not prepared",
    [](const auto& s, const auto& a) { return !s.prepared(a.txn); }};
inline constexpr Clause not_doomed{"txn-not-doomed", Blame::caller,
    "the transaction has not been told to roll back",
    [](const auto& s, const auto& a) { return !s.doomed(a.txn); }};

inline constexpr Clause read_rollback{"read-rollback", Blame::engine,
    "a read is not answered rollback",
    [](const auto& s, const auto& a) { return a.status != Status::rollback || s.lifts.any_rollback; }};
inline constexpr Clause prepare_conflict{"prepare-conflict", Blame::engine,
    "a read is answered prepare_conflict exactly when a prepared write blocks it",
    [](const auto& s, const auto& a) {
      return a.status == Status::rollback ||
             (a.status == Status::prepare_conflict) == blocked_by_prepare(s, a.txn, a.key);
    }};
inline constexpr Clause read_value{"read-value", Blame::engine,
    "a read returns what the transaction sees",
    [](const auto& s, const auto& a) {
      return (a.status != Status::ok || (s.sees_value(a.txn, a.key) && a.value == s.sees(a.txn, a.key))) &&
             (a.status != Status::not_found || !s.sees_value(a.txn, a.key));
    }};

inline constexpr Clause may_write{"may-write", Blame::caller,
    "a transaction with ignore_prepare=true does not write",
    [](const auto& s, const auto& a) { return s.ignore_prepare(a.txn) != IgnorePrepare::yes; }};
inline constexpr Clause may_remove{"may-remove", Blame::caller,
    "only a transaction with ignore_prepare=false removes",
    [](const auto& s, const auto& a) { return s.ignore_prepare(a.txn) == IgnorePrepare::no; }};
inline constexpr Clause write_conflict{"write-conflict", Blame::engine,
    "a write conflict is answered rollback",
    [](const auto& s, const auto& a) { return a.status == Status::rollback || !s.write_conflict(a.txn, a.key); }};
inline constexpr Clause needless_rollback{"needless-rollback", Blame::engine,
    "only a write conflict is answered rollback",
    [](const auto& s, const auto& a) {
      return a.status != Status::rollback || s.lifts.any_rollback || s.write_conflict(a.txn, a.key);
    }};
inline constexpr Clause write_status{"write-status", Blame::engine,
    "a write is answered ok or rollback",
    [](const auto&, const auto& a) { return a.status == Status::ok || a.status == Status::rollback; }};
inline constexpr Clause remove_status{"remove-status", Blame::engine,
    "a removal is answered ok if the transaction sees a value, and not_found if it sees none",
    [](const auto& s, const auto& a) {
      return a.status == Status::rollback || a.status == lookup_answer(s, a.txn, a.key);
    }};

inline constexpr Clause prepare_above_stable{"prepare-above-stable", Blame::caller,
    "prepare_ts is above the stable timestamp",
    [](const auto& s, const auto& a) { return a.prepare_ts > s.stable(); }};
inline constexpr Clause prepare_above_readers{"prepare-above-readers", Blame::caller,
    "prepare_ts is above the read_ts of every active transaction",
    [](const auto& s, const auto& a) { return a.prepare_ts > s.newest_read_ts(); }};

inline constexpr Clause commit_stamped{"commit-stamped", Blame::input,
    "a transaction that wrote or prepared commits with a commit_ts",
    [](const auto& s, const auto& a) { return is_set(a.commit_ts) || !(s.wrote(a.txn) || s.prepared(a.txn)); }};
inline constexpr Clause commit_from_prepare{"commit-from-prepare", Blame::caller,
    "commit_ts is at or above prepare_ts",
    [](const auto& s, const auto& a) {
      return !is_set(a.commit_ts) || !s.prepared(a.txn) || a.commit_ts >= s.prepare_ts(a.txn);
    }};
inline constexpr Clause commit_above_stable{"commit-above-stable", Blame::caller,
    "commit_ts is above the stable timestamp",
    [](const auto& s, const auto& a) { return !is_set(a.commit_ts) || a.commit_ts > s.stable(); }};
inline constexpr Clause commit_above_readers{"commit-above-readers", Blame::caller,
    "unless prepared, commit_ts is above the read_ts of every active transaction",
    [](const auto& s, const auto& a) {
      return !is_set(a.commit_ts) || s.prepared(a.txn) || a.commit_ts > s.newest_read_ts();
    }};
inline constexpr Clause commit_order{"commit-order", Blame::caller,
    "unless prepared, commit_ts is above every timestamp in the log",
    [](const auto& s, const auto& a) {
      return !is_set(a.commit_ts) || s.prepared(a.txn) || s.lifts.any_commit_order ||
             a.commit_ts > s.newest_logged();
    }};

inline constexpr Clause stable_advances{"stable-advances", Blame::caller,
    "the stable timestamp moves forward",
    [](const auto& s, const auto& a) { return a.ts > s.stable() || (a.ts == s.stable() && s.lifts.repeat_marks); }};
inline constexpr Clause oldest_advances{"oldest-advances", Blame::caller,
    "the oldest timestamp moves forward",
    [](const auto& s, const auto& a) { return a.ts > s.oldest() || (a.ts == s.oldest() && s.lifts.repeat_marks); }};
inline constexpr Clause oldest_within_stable{"oldest-within-stable", Blame::caller,
    "the oldest timestamp is at most the stable one",
    [](const auto& s, const auto& a) { return a.ts <= s.stable(); }};

inline constexpr Clause nothing_active{"nothing-active", Blame::caller,
    "no transaction is active",
    [](const auto& s, const auto&) { return !s.any_active(); }};
inline constexpr Clause stable_set{"stable-set", Blame::caller,
    "the stable timestamp is above 0",
    [](const auto& s, const auto&) { return s.stable() > s.zero(); }};
// clang-format on

}  // namespace rule

// The actions, over the types of a store `S`.

template <class S>
struct Begin {
  BOOST_HANA_DEFINE_STRUCT(Begin, (typename S::TxnName, txn), (typename S::Time, read_ts),
                           (typename S::Mode, ignore_prepare));
  static constexpr std::string_view name = "begin";
  static constexpr std::array<std::string_view, 1> defaulted{"ignore_prepare"};
  static constexpr auto guard = clauses(rule::name_free, rule::read_from_oldest);
  void update(S& s) const {
    s.open(txn, read_ts, ignore_prepare);
    s.recompute_all_durable_if(true);
  }
};

template <class S>
struct Read {
  BOOST_HANA_DEFINE_STRUCT(Read, (typename S::TxnName, txn), (typename S::KeyName, key),
                           (typename S::Data, value), (typename S::Answer, status));
  static constexpr std::string_view name = "read";
  static constexpr std::array<std::string_view, 2> defaulted{"value", "status"};
  static constexpr auto guard = clauses(rule::active, rule::not_prepared, rule::not_doomed,
                                        rule::read_rollback, rule::prepare_conflict, rule::read_value);
  void update(S& s) const {
    s.note_read_if(status == Status::ok, txn, key);
    s.answer(txn, status);
  }
};

template <class S>
struct Write {
  BOOST_HANA_DEFINE_STRUCT(Write, (typename S::TxnName, txn), (typename S::KeyName, key),
                           (typename S::Data, value), (typename S::Answer, status));
  static constexpr std::string_view name = "write";
  static constexpr std::array<std::string_view, 1> defaulted{"status"};
  static constexpr auto guard = clauses(rule::active, rule::not_prepared, rule::not_doomed, rule::may_write,
                                        rule::write_conflict, rule::needless_rollback, rule::write_status);
  void update(S& s) const {
    s.put_if(status == Status::ok, txn, key, value);
    s.answer(txn, status);
  }
};

template <class S>
struct Remove {
  BOOST_HANA_DEFINE_STRUCT(Remove, (typename S::TxnName, txn), (typename S::KeyName, key),
                           (typename S::Answer, status));
  static constexpr std::string_view name = "remove";
  static constexpr std::array<std::string_view, 1> defaulted{"status"};
  static constexpr auto guard = clauses(rule::active, rule::not_prepared, rule::not_doomed, rule::may_remove,
                                        rule::write_conflict, rule::needless_rollback, rule::remove_status);
  void update(S& s) const {
    s.put_if(status == Status::ok, txn, key, s.no_value());
    s.answer(txn, status);
  }
};

template <class S>
struct Prepare {
  BOOST_HANA_DEFINE_STRUCT(Prepare, (typename S::TxnName, txn), (typename S::Time, prepare_ts));
  static constexpr std::string_view name = "prepare";
  static constexpr auto guard = clauses(rule::active, rule::not_prepared, rule::not_doomed,
                                        rule::prepare_above_stable, rule::prepare_above_readers);
  void update(S& s) const { s.prepare(txn, prepare_ts); }
};

template <class S>
struct Commit {
  BOOST_HANA_DEFINE_STRUCT(Commit, (typename S::TxnName, txn), (typename S::Mark, commit_ts));
  static constexpr std::string_view name = "commit";
  static constexpr auto guard =
      clauses(rule::active, rule::not_doomed, rule::commit_stamped, rule::commit_from_prepare,
              rule::commit_above_stable, rule::commit_above_readers, rule::commit_order);
  void update(S& s) const {
    s.commit(txn, commit_ts);
    s.recompute_all_durable_if(is_set(commit_ts));
  }
};

template <class S>
struct Abort {
  BOOST_HANA_DEFINE_STRUCT(Abort, (typename S::TxnName, txn));
  static constexpr std::string_view name = "abort";
  static constexpr auto guard = clauses(rule::active);
  void update(S& s) const { s.abort(txn); }
};

template <class S>
struct SetStable {
  BOOST_HANA_DEFINE_STRUCT(SetStable, (typename S::Time, ts));
  static constexpr std::string_view name = "set_stable";
  static constexpr auto guard = clauses(rule::stable_advances);
  void update(S& s) const { s.set_stable(ts); }
};

template <class S>
struct SetOldest {
  BOOST_HANA_DEFINE_STRUCT(SetOldest, (typename S::Time, ts));
  static constexpr std::string_view name = "set_oldest";
  static constexpr auto guard = clauses(rule::oldest_advances, rule::oldest_within_stable);
  void update(S& s) const { s.set_oldest(ts); }
};

template <class S>
struct RollbackToStable {
  BOOST_HANA_DEFINE_STRUCT(RollbackToStable);
  static constexpr std::string_view name = "rollback_to_stable";
  static constexpr auto guard = clauses(rule::nothing_active, rule::stable_set);
  void update(S& s) const { s.drop_log_above_stable(); }
};

}  // namespace lockstep::storage
