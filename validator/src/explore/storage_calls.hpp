#pragma once

#include <string_view>

#include "lockstep/storage/bounded.hpp"
#include "lockstep/storage/rules.hpp"
#include "lockstep/subject.hpp"

// What the subjects that are built on a bounded Storage store share.

namespace lockstep::exploring {

inline constexpr std::string_view stale_snapshot_fault = "stale-snapshot";

/// A transaction writes its own name, which is its index plus one.
constexpr int value_of(int txn) { return txn + 1; }

/// A read with the answer that the rules give.
template <class Store>
storage::Read<Store> answered_read(const Store& store, int txn, int key) {
  const typename Store::Answer status = storage::read_answer(store, txn, key);
  return {txn, key, choose(status == storage::Status::ok, store.sees(txn, key), store.no_value()), status};
}

/// The same from an engine that fixes each snapshot at `begin`, and so misses a later commit behind it.
template <class Store>
storage::Read<Store> stale_read(const Store& store, int txn, int key) {
  using storage::Status;
  const typename Store::Bool blocked = storage::blocked_by_prepare(store, txn, key);
  const typename Store::Int value = store.snapshot_value(txn, key);
  const typename Store::Answer lookup = choose(value != store.no_value(), Status::ok, Status::not_found);
  return {txn, key, choose(blocked, store.no_value(), value),
          choose(blocked, Status::prepare_conflict, lookup)};
}

template <class Store>
storage::Write<Store> answered_write(const Store& store, int txn, int key) {
  return {txn, key, typename Store::Int(value_of(txn)), storage::write_answer(store, txn, key)};
}

/// What the rules must keep true of a store in which write conflicts are refused.
template <class Store>
void require_storage_invariants(const Store& store, int txns, int keys, auto& engine) {
  using Bool = typename Store::Bool;
  Bool one_writer(true);
  Bool no_overlap(true);
  Bool settled(true);
  for (int t = 0; t < txns; ++t) {
    const auto& a = store.txns[t];
    for (int k = 0; k < keys; ++k) {
      const Bool relies = a.active && !a.prepared && !a.aborted && a.keys[k].read;
      settled = settled && !(relies && storage::blocked_by_prepare(store, t, k));
      for (int other = 0; other < t; ++other) {
        const auto& b = store.txns[other];
        const Bool both_wrote = a.keys[k].written && b.keys[k].written;
        one_writer = one_writer && !(both_wrote && a.active && b.active);
        no_overlap = no_overlap && implies(both_wrote && a.commit_entry.place > 0 && b.commit_entry.place > 0,
                                           a.commit_entry.ts <= b.read_ts || b.commit_entry.ts <= a.read_ts);
      }
    }
  }
  engine.require("one-active-writer", one_writer);
  engine.require("no-overlapping-writers", no_overlap);
  engine.require("reads-stay-settled", settled);
}

constexpr int renamed_value(int value, const Permutation& txns) {
  return value == 0 ? 0 : value_of(txns.to[value - 1]);
}

/// Tells stores apart as the published specification does: by the log and all that it keeps of a transaction.
template <class Store>
void identify_store(const Store& store, int txns, const Permutation& txn_names, int keys,
                    const Permutation& key_names, Identity& identity) {
  for (int t = 0; t < txns; ++t) {
    const auto& txn = store.txns[txn_names.from[t]];
    const int flags = txn.active | txn.prepared << 1 | txn.committed << 2 | txn.aborted << 3 |
                      static_cast<int>(txn.mode) << 4 | static_cast<int>(txn.status) << 6;
    identity.add(flags, txn.read_ts, txn.prepare_ts, txn.prepare_entry.place, txn.commit_entry.place,
                 txn.commit_entry.ts);
    for (int k = 0; k < keys; ++k) {
      const auto& slot = txn.keys[key_names.from[k]];
      identity.add(renamed_value(slot.value, txn_names) << 2 | slot.written << 1 | slot.read);
    }
  }
  identity.add(store.stable(), store.oldest(), store.all_durable());
}

}  // namespace lockstep::exploring
