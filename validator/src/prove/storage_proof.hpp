#pragma once

#include <string>

#include "explore/storage_subject.hpp"

namespace lockstep::proving {

/// With the invariants of require_storage_invariants, these are inductive.
template <class Store>
void require_storage_lemmas(const Store& store, int txns, int keys, auto& engine) {
  using Bool = typename Store::Bool;
  for (int t = 0; t < txns; ++t) {
    const auto& txn = store.txns[t];
    const Bool begun = txn.active || txn.committed || txn.aborted;
    engine.require("logged-means-ended", implies(txn.commit_entry.place > 0, txn.committed && !txn.active));
    for (int k = 0; k < keys; ++k) {
      engine.require("operations-follow-begin", implies(txn.keys[k].written || txn.keys[k].read, begun));
      for (int other = 0; other < txns; ++other) {
        const auto& earlier = store.txns[other];
        const Bool overwrites =
            txn.active && txn.keys[k].written && earlier.keys[k].written && earlier.commit_entry.place > 0;
        engine.require("writers-see-commits", implies(overwrites, earlier.commit_entry.ts <= txn.read_ts));
      }
    }
  }
}

/// Once a transaction that honours prepares can read a key, it can, and gets the same answer, until it writes
/// the key or ends.
template <class Store>
void require_repeatable_reads(const Store& before, const Store& after, int txns, int keys, auto& engine) {
  for (int t = 0; t < txns; ++t) {
    for (int k = 0; k < keys; ++k) {
      const auto settled = before.active(t) && before.ignore_prepare(t) == storage::IgnorePrepare::no &&
                           !before.prepare_conflict(t, k);
      const auto concerned = settled && after.active(t) && !after.txns[t].keys[k].written;
      engine.require("repeatable-reads", implies(concerned, !after.prepare_conflict(t, k) &&
                                                                after.sees(t, k) == before.sees(t, k)));
    }
  }
}

/// The subject `storage`, with the members that only `prove` uses.
template <class D, int Txns, int Keys>
class ProvedStorage : public exploring::StorageSubject<D, Txns, Keys> {
  using Base = exploring::StorageSubject<D, Txns, Keys>;

 public:
  using State = typename Base::State;

  explicit ProvedStorage(const SubjectOptions& options)
      : Base(options),
        txns_(static_cast<int>(options.settings.integer("txns"))),
        keys_(static_cast<int>(options.settings.integer("keys"))) {}

  [[nodiscard]] const auto& abstract(const State& state) const { return state.abstract; }
  void lemmas(const State& state, auto& engine) const {
    require_storage_lemmas(state.store, txns_, keys_, engine);
  }
  void step_invariants(const State& before, const State& after, auto& engine) const {
    require_repeatable_reads(before.store, after.store, txns_, keys_, engine);
  }

  void name_cells(const State& state, auto& names) const {
    names.add("stable", state.store.stable_ts);
    names.add("oldest", state.store.oldest_ts);
    for (int t = 0; t < txns_; ++t) {
      const auto& txn = state.store.txns[t];
      const std::string name = "t" + std::to_string(t + 1);
      names.add(name + ".active", txn.active);
      names.add(name + ".prepared", txn.prepared);
      names.add(name + ".committed", txn.committed);
      names.add(name + ".aborted", txn.aborted);
      names.add(name + ".ignore_prepare", txn.mode);
      names.add(name + ".read_ts", txn.read_ts);
      names.add(name + ".prepare_ts", txn.prepare_ts);
      names.add(name + ".commit_place", txn.commit_entry.place);
      names.add(name + ".commit_ts", txn.commit_entry.ts);
      for (int k = 0; k < keys_; ++k) {
        const std::string slot = name + ".k" + std::to_string(k + 1);
        names.add(slot + ".value", txn.keys[k].value);
        names.add(slot + ".written", txn.keys[k].written);
        names.add(slot + ".read", txn.keys[k].read);
        names.add(slot + ".first_read", state.reads[t].first[k]);
        names.add(slot + ".other_read", state.reads[t].other[k]);
      }
    }
  }

 private:
  int txns_;
  int keys_;
};

}  // namespace lockstep::proving
