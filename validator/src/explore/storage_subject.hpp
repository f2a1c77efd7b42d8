#pragma once

#include <array>
#include <optional>
#include <tuple>
#include <vector>

#include "explore/storage_calls.hpp"
#include "explore/storage_events.hpp"
#include "lockstep/kvs/guard.hpp"

namespace lockstep::exploring {

/// The subject `storage`: every way in which a caller that keeps the contract can use one store.
/// `Txns` and `Keys` are its room; the settings may use less.
template <class D, int Txns, int Keys>
class StorageSubject {
 public:
  using Bool = typename D::Bool;
  using Int = typename D::Int;
  using Store = storage::BoundedStore<D, Txns, Keys>;
  using Abstract = kvs::Store<D, Txns, Keys>;

  /// What a refinement must remember of a transaction. All zero without `--against`, and once it cannot
  /// commit.
  struct Reads {
    std::array<Int, Keys> first{};  ///< the version that it read before writing the key, as Abstract names it
    std::array<Int, Keys> other{};  ///< another one, if it read two
    Int log_at_begin{};             ///< only under the fault
  };
  struct State {
    Store store;
    std::array<Reads, Txns> reads;
    Abstract abstract;  ///< empty unless the model is a `kvs:` level
  };

  explicit StorageSubject(const SubjectOptions& options)
      : txns_(static_cast<int>(options.settings.integer("txns"))),
        keys_(static_cast<int>(options.settings.integer("keys"))),
        max_ts_(static_cast<int>(options.settings.integer("max_ts"))),
        modes_(options.settings.text("ignore_prepare") == "any" ? 3 : 1),
        marks_(options.settings.text("stable") == "true"),
        stale_(options.fault == stale_snapshot_fault),
        refining_(!options.against.empty()),
        level_(kvs::level_of_model(options.against)) {
    if (marks_ && refining_) {
      throw BadInput("rollback_to_stable undoes commits, which no step of " + options.against +
                     " does; leave out stable=true or --against");
    }
  }

  [[nodiscard]] std::vector<State> initial_states() const { return {State{{}, {}, Abstract(txns_, keys_)}}; }

  void moves(const State& state, auto& engine) const {
    for (int t = 0; t < txns_; ++t) {
      const auto& txn = state.store.txns[t];
      engine.when(!txn.active && !txn.committed && !txn.aborted, [&] { offer_begin(state, t, engine); });
      engine.when(txn.active, [&] {
        for (int k = 0; k < keys_; ++k) offer_operations(state, t, k, engine);
        offer_endings(state, t, engine);
      });
    }
    if (marks_) offer_marks(state, engine);
  }

  void invariants(const State& state, auto& engine) const {
    require_storage_invariants(state.store, txns_, keys_, engine);
  }

  /// The model holds the committed writes, and orders each key's versions as their timestamps do.
  void correspondence(const State& state, auto& engine) const {
    if (!level_) return;
    Bool same_versions(true);
    Bool same_order(true);
    for (int t = 0; t < txns_; ++t) {
      const auto& txn = state.store.txns[t];
      for (int k = 0; k < keys_; ++k) {
        const Bool stored = txn.committed && txn.keys[k].written;
        const Bool modelled = state.abstract.wrote(t, k);
        same_versions = same_versions && implies(stored, modelled) && implies(modelled, stored);
      }
      for (int later = 0; later < txns_; ++later) {
        same_order = same_order && implies(state.abstract.ww(t, later),
                                           txn.commit_entry.ts < state.store.txns[later].commit_entry.ts);
      }
    }
    engine.require("versions", same_versions);
    engine.require("version-order", same_order);
  }

  // On plain values only.

  [[nodiscard]] std::vector<int> symmetric_sets() const { return {txns_, keys_}; }

  [[nodiscard]] bool prefers(const State& state, Renaming renaming) const {
    const auto rank = [&](int t) {
      const auto& txn = state.store.txns[renaming[0].from[t]];
      return std::tuple(txn.read_ts, txn.mode, txn.status, txn.active, txn.prepare_ts,
                        txn.commit_entry.place);
    };
    for (int t = 1; t < txns_; ++t) {
      if (rank(t) < rank(t - 1)) return false;
    }
    return true;
  }

  /// The model's state follows from the reads and the log, so it adds nothing.
  void identify(const State& state, Renaming renaming, Identity& identity) const {
    identify_store(state.store, txns_, renaming[0], keys_, renaming[1], identity);
    const auto renamed = [&](int version) {
      const std::optional<int> writer = writer_of(version);
      return writer ? Abstract::version_of(renaming[0].to[*writer]) : version;
    };
    for (int t = 0; refining_ && t < txns_; ++t) {
      const Reads& reads = state.reads[renaming[0].from[t]];
      identity.add(reads.log_at_begin);
      for (int k = 0; k < keys_; ++k) {
        identity.add(renamed(reads.first[renaming[1].from[k]]), renamed(reads.other[renaming[1].from[k]]));
      }
    }
  }

  [[nodiscard]] std::optional<HistoryBounds> history_bounds() const {
    if (!refining_ || level_) return std::nullopt;
    return HistoryBounds{.txns = txns_, .keys = keys_};
  }

  void history(const State& state, History& history) const {
    for (Int t = 0; t < txns_; ++t) {
      for (Int k = 0; state.store.txns[t].committed && k < keys_; ++k) {
        for (const Int version : {state.reads[t].first[k], state.reads[t].other[k]}) {
          const auto writer = static_cast<Int>(writer_of(version).value_or(HistoryOperation::nobody));
          if (version != Abstract::unread()) history.push_back({t, k, false, writer});
        }
        if (state.store.txns[t].keys[k].written) history.push_back({t, k, true, t});
      }
    }
  }

  [[nodiscard]] std::string describe(const Transition<State>& step) const {
    return describe_event(event_of(step));
  }

  [[nodiscard]] Trace trace(const Run<State>& run) const {
    std::vector<StorageEvent> events;
    events.reserve(run.size());
    for (const Transition<State>& step : run) events.push_back(event_of(step));
    if (refining_) return {.lines = committed_lines(events)};
    Trace trace{.model = "storage"};
    for (const StorageEvent& event : events) trace.lines.push_back(storage_line(event));
    return trace;
  }

 private:
  using Status = storage::Status;

  /// Offers a Storage action under its own guard. `more` goes on from its update.
  template <class Action>
  static void offer(const State& state, auto& engine, const Action& action,
                    std::initializer_list<int> indices, auto&& more) {
    engine.move(Action::name, indices, allows(state.store, action), [&](State& next) {
      action.update(next.store);
      more(next);
    });
  }
  static void nothing_more(State& /*next*/) {}

  void offer_begin(const State& state, int t, auto& engine) const {
    for (int mode = 0; mode < modes_; ++mode) {
      engine.any_timestamp(max_ts_, [&](const Int& ts) {
        const storage::Begin<Store> begin{t, ts, static_cast<storage::IgnorePrepare>(mode)};
        offer(state, engine, begin, {t, mode}, [&](State& next) {
          if (stale_) next.reads[t].log_at_begin = state.store.log_length();
        });
      });
    }
  }

  void offer_operations(const State& state, int t, int k, auto& engine) const {
    const storage::Read<Store> read = answered_read(state.store, t, k);
    engine.move(read.name, {t, k}, allows(state.store, read), [&](State& next) {
      const storage::Read<Store> given = stale_ ? stale_read(state.store, t, k) : read;
      if (stale_ && !refining_)
        engine.require("read-value", storage::rule::read_value.holds(state.store, given));
      given.update(next.store);
      note_read(next, t, k, given.status != Status::prepare_conflict, stale_);
    });

    const storage::Write<Store> write = answered_write(state.store, t, k);
    offer(state, engine, write, {t, k},
          [&](State& next) { forget_reads(next, t, write.status == Status::rollback); });

    const storage::Remove<Store> remove{t, k, storage::remove_answer(state.store, t, k)};
    offer(state, engine, remove, {t, k}, [&](State& next) {
      note_read(next, t, k, remove.status == Status::not_found, false);
      forget_reads(next, t, remove.status == Status::rollback);
    });
  }

  void offer_endings(const State& state, int t, auto& engine) const {
    engine.any_timestamp(max_ts_, [&](const Int& ts) {
      offer(state, engine, storage::Prepare<Store>{t, ts}, {t}, nothing_more);
      offer(state, engine, storage::Commit<Store>{t, ts}, {t},
            [&](State& next) { commit_in_model(next, t, engine); });
    });
    offer(state, engine, storage::Abort<Store>{t}, {t},
          [&](State& next) { forget_reads(next, t, Bool(true)); });
  }

  void offer_marks(const State& state, auto& engine) const {
    engine.any_timestamp(max_ts_, [&](const Int& ts) {
      offer(state, engine, storage::SetStable<Store>{ts}, {}, nothing_more);
      offer(state, engine, storage::SetOldest<Store>{ts}, {}, nothing_more);
    });
    offer(state, engine, storage::RollbackToStable<Store>{}, {}, nothing_more);
  }

  // The mapping: a commit is one step of the model, by a client of its own, and the rest stutter.

  /// The version that lies under the transaction's own writes. A tombstone is a version too.
  [[nodiscard]] Int version_seen(const State& state, int t, int k, bool stale) const {
    Int version = Abstract::initial();
    Int place(0);
    for (int writer = 0; writer < txns_; ++writer) {
      const auto& other = state.store.txns[writer];
      Bool later = other.keys[k].written && other.commit_entry.place > place &&
                   other.commit_entry.ts <= state.store.txns[t].read_ts;
      if (stale) later = later && other.commit_entry.place <= state.reads[t].log_at_begin;
      set_if(later, version, Abstract::version_of(writer));
      set_if(later, place, other.commit_entry.place);
    }
    return version;
  }

  void note_read(State& state, int t, int k, const Bool& answered, bool stale) const {
    if (!refining_) return;
    const Bool external = answered && !state.store.txns[t].keys[k].written;
    const Int version = version_seen(state, t, k, stale);
    Reads& reads = state.reads[t];
    set_if(external && reads.first[k] == Abstract::unread(), reads.first[k], version);
    set_if(external && reads.first[k] != version, reads.other[k], version);
  }

  void forget_reads(State& state, int t, const Bool& due) const {
    for (int k = 0; refining_ && k < keys_; ++k) {
      set_if(due, state.reads[t].first[k], Abstract::unread());
      set_if(due, state.reads[t].other[k], Abstract::unread());
    }
  }

  void commit_in_model(State& state, int t, auto& engine) const {
    if (!level_) return;
    typename Abstract::Transaction txn{.client = Int(t)};
    Bool repeatable(true);
    for (int k = 0; k < keys_; ++k) {
      txn.reads[k] = state.reads[t].first[k];
      txn.writes[k] = state.store.txns[t].keys[k].written;
      repeatable = repeatable && state.reads[t].other[k] == Abstract::unread();
    }
    const kvs::Guard guard(state.abstract, *level_);
    engine.require("repeatable-read", repeatable);
    engine.require("view-exists", guard.allows_inferred(t, txn));
    const typename Abstract::View view = guard.least_view(txn);
    state.abstract.commit(*level_, t, txn, view);
  }

  static std::optional<int> writer_of(int version) {
    if (version < Abstract::version_of(0)) return std::nullopt;
    return version - Abstract::version_of(0);
  }

  [[nodiscard]] StorageEvent event_of(const Transition<State>& step) const {
    const Move& move = step.move;
    const Store& after = step.after.store;
    StorageEvent event{.action = move.action};
    if (move.values.size() > 0) event.ts = move.values[0];
    if (move.indices.size() > 0) event.txn = move.indices[0];
    if (move.action == "begin") {
      event.ignore_prepare = after.ignore_prepare(move.indices[0]);
    } else if (move.indices.size() > 1) {
      const int t = move.indices[0];
      const int k = move.indices[1];
      event.key = k;
      event.status = after.txns[t].status;
      const bool own = move.action == "write" || after.txns[t].keys[k].written;
      event.writer = own ? t : writer_of(version_seen(step.before, t, k, stale_ && move.action == "read"));
    }
    if (move.action == "commit") event.all_durable = after.all_durable();
    if (move.action == "commit" || move.action == "abort" || move.action == "rollback_to_stable") {
      for (int k = 0; k < keys_; ++k) {
        const int value = after.latest(k);
        event.latest.push_back(value == after.no_value() ? std::nullopt : std::optional(value - value_of(0)));
      }
    }
    return event;
  }

  int txns_;
  int keys_;
  int max_ts_;
  int modes_;
  bool marks_;
  bool stale_;
  bool refining_;
  std::optional<kvs::Level> level_;
};

}  // namespace lockstep::exploring
