#pragma once

#include <array>

#include "lockstep/model/logic.hpp"
#include "lockstep/storage/terms.hpp"

namespace lockstep::storage {

/// The literal store of the Storage rules, over a domain `D`. Each transaction runs once, so the log is
/// kept as the places of each transaction's two entries. A value is a positive integer; 0 is no value.
template <class D, int Txns, int Keys>
struct BoundedStore {
  using Bool = typename D::Bool;
  using Int = typename D::Int;
  using TxnName = int;
  using KeyName = int;
  using Time = Int;
  using Mark = Int;
  using Data = Int;
  using Answer = typename D::template Choice<Status>;
  using Mode = typename D::template Choice<IgnorePrepare>;

  struct Entry {
    Int place = Int(0);  ///< in the log, from 1; 0 if it is not there
    Int ts = Int(0);
  };
  struct Slot {
    Int value = Int(0);  ///< as of `begin`, then as written
    Bool written = Bool(false);
    Bool read = Bool(false);
  };
  struct Txn {
    Bool active = Bool(false);
    Bool prepared = Bool(false);
    Bool committed = Bool(false);
    Bool aborted = Bool(false);  ///< while it is active, doomed
    Mode mode = Mode(IgnorePrepare::no);
    Answer status = Answer(Status::ok);
    Int read_ts = Int(0);
    Int prepare_ts = Int(0);
    Entry prepare_entry;
    Entry commit_entry;
    std::array<Slot, Keys> keys{};
  };

  std::array<Txn, Txns> txns{};
  Int stable_ts = Int(-1);
  Int oldest_ts = Int(-1);
  Int all_durable_ts = Int(0);
  Lifts lifts;

  // Questions.

  static Int zero() { return Int(0); }
  static Int no_value() { return Int(0); }
  Bool active(int t) const { return txns[t].active; }
  Bool prepared(int t) const { return txns[t].active && txns[t].prepared; }
  Bool doomed(int t) const { return txns[t].active && txns[t].aborted; }
  Mode ignore_prepare(int t) const { return txns[t].mode; }
  Int prepare_ts(int t) const { return txns[t].prepare_ts; }
  Int stable() const { return stable_ts; }
  Int oldest() const { return oldest_ts; }
  Int all_durable() const { return all_durable_ts; }

  Bool wrote(int t) const {
    Bool any(false);
    for (const Slot& slot : txns[t].keys) any = any || slot.written;
    return any;
  }
  Bool any_active() const {
    Bool any(false);
    for (const Txn& txn : txns) any = any || txn.active;
    return any;
  }
  Int newest_read_ts() const {
    Int newest(-1);
    for (const Txn& txn : txns) set_if(txn.active && txn.read_ts > newest, newest, txn.read_ts);
    return newest;
  }
  Int newest_logged() const {
    Int newest(-1);
    for_each_entry(*this, [&](const Entry& e) { set_if(e.place > 0 && e.ts > newest, newest, e.ts); });
    return newest;
  }
  Int log_length() const {
    Int length(0);
    for_each_entry(*this, [&](const Entry& e) { set_if(e.place > length, length, e.place); });
    return length;
  }

  Int latest(int k) const { return committed_value(k, newest_logged()); }
  Int sees(int t, int k) const {
    const Slot& own = txns[t].keys[k];
    return choose(own.written, own.value, committed_value(k, txns[t].read_ts));
  }
  /// What it would see if nothing had been committed since it began.
  Int snapshot_value(int t, int k) const { return txns[t].keys[k].value; }
  Bool sees_value(int t, int k) const { return sees(t, k) != 0; }

  Bool write_conflict(int t, int k) const {
    return any_other_writer(t, k, [&](const Txn& other) {
      return other.active || (other.commit_entry.place > 0 && other.commit_entry.ts > txns[t].read_ts);
    });
  }
  Bool prepare_conflict(int t, int k) const {
    return any_other_writer(t, k, [&](const Txn& other) {
      return other.active && other.prepared && other.prepare_ts <= txns[t].read_ts;
    });
  }

  // Updates.

  void open(int t, const Int& read_ts, const Mode& mode) {
    Txn& txn = txns[t];
    txn.active = Bool(true);
    txn.read_ts = read_ts;
    txn.mode = mode;
    for (int k = 0; k < Keys; ++k) txn.keys[k].value = committed_value(k, read_ts);
  }
  void answer(int t, const Answer& status) {
    txns[t].status = status;
    txns[t].aborted = txns[t].aborted || status == Status::rollback;
  }
  void note_read_if(const Bool& found, int t, int k) { txns[t].keys[k].read = txns[t].keys[k].read || found; }
  void put_if(const Bool& accepted, int t, int k, const Int& value) {
    Slot& slot = txns[t].keys[k];
    set_if(accepted, slot.value, value);
    slot.written = slot.written || accepted;
  }
  void prepare(int t, const Int& ts) {
    append_if(Bool(true), txns[t].prepare_entry, ts);
    txns[t].prepared = Bool(true);
    txns[t].prepare_ts = ts;
    txns[t].status = Answer(Status::ok);
  }
  void commit(int t, const Int& ts) {
    append_if(is_set(ts), txns[t].commit_entry, ts);
    txns[t].committed = Bool(true);
    end(t);
  }
  void abort(int t) {
    txns[t].aborted = Bool(true);
    end(t);
  }
  void recompute_all_durable_if(const Bool& due) {
    Int newest(0);
    for (const Txn& txn : txns) {
      set_if(txn.commit_entry.place > 0 && txn.commit_entry.ts > newest, newest, txn.commit_entry.ts);
    }
    set_if(due, all_durable_ts, newest);
  }
  void set_stable(const Int& ts) { stable_ts = ts; }
  void set_oldest(const Int& ts) { oldest_ts = ts; }
  void drop_log_above_stable() {
    const BoundedStore before = *this;
    for_each_entry(*this, [&](Entry& entry) {
      Int place(0);
      for_each_entry(before, [&](const Entry& other) {
        set_if(other.place > 0 && other.place <= entry.place && other.ts <= stable_ts, place, place + 1);
      });
      const Bool kept = entry.ts <= stable_ts;
      entry.place = choose(kept, place, zero());
      entry.ts = choose(kept, entry.ts, zero());
    });
  }

 private:
  static void for_each_entry(auto& store, auto visit) {
    for (auto& txn : store.txns) {
      visit(txn.prepare_entry);
      visit(txn.commit_entry);
    }
  }
  Bool any_other_writer(int t, int k, auto condition) const {
    Bool any(false);
    for (int other = 0; other < Txns; ++other) {
      if (other != t) any = any || (txns[other].keys[k].written && condition(txns[other]));
    }
    return any;
  }
  /// The value of the key's last entry in the log at or below `ts`.
  Int committed_value(int k, const Int& ts) const {
    Int place(0);
    Int value(0);
    for (const Txn& txn : txns) {
      const Bool later = txn.keys[k].written && txn.commit_entry.place > place && txn.commit_entry.ts <= ts;
      set_if(later, value, txn.keys[k].value);
      set_if(later, place, txn.commit_entry.place);
    }
    return value;
  }
  void append_if(const Bool& due, Entry& entry, const Int& ts) {
    set_if(due, entry.place, log_length() + 1);
    set_if(due, entry.ts, ts);
  }
  void end(int t) {
    txns[t].active = Bool(false);
    txns[t].status = Answer(Status::ok);
  }
};

}  // namespace lockstep::storage
