#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lockstep/kvs/guard.hpp"
#include "subjects/target_level.hpp"

namespace lockstep::subjects {

struct KvsRoom {
  static constexpr int keys = 4;
  static constexpr int txns = 7;
};

template <class D>
struct KvsState {
  using Store = kvs::Store<D, KvsRoom::txns, KvsRoom::keys>;
  Store own;    ///< its slots fill in order
  Store model;  ///< stays empty without `--against`
};

std::string describe_kvs_step(const Transition<KvsState<Plain>>& step);
/// The step as a history event with its view.
std::string kvs_event(const Transition<KvsState<Plain>>& step);
void identify_kvs_state(const KvsState<Plain>& state, const Permutation& keys, Identity& identity);

/// The subject `kvs:LEVEL`: every execution of that level. The model takes each commit under the same view.
/// Clients are alike, so they are numbered in the order of their first commits.
template <class D>
class KvsSubject {
 public:
  using Bool = typename D::Bool;
  using Int = typename D::Int;
  using State = KvsState<D>;
  static constexpr bool terminates = true;

  KvsSubject(const SubjectOptions& options, kvs::Level level)
      : keys_(bound(options, "keys")),
        txns_(bound(options, "txns")),
        clients_(bound(options, "clients")),
        level_(level),
        target_(target_level(options)) {}

  [[nodiscard]] std::vector<State> initial_states() const {
    return {{Store(txns_, keys_), Store(txns_, keys_)}};
  }

  void moves(const State& state, auto& engine) const {
    for (int t = 0; t < txns_; ++t) {
      const Bool next =
          !state.own.slots[t].committed && (t == 0 ? Bool(true) : state.own.slots[t - 1].committed);
      engine.when(next, [&] { offer_commits(state, t, engine); });
    }
  }

  /// That the store is well formed, and that a level which keeps no more than this one asks for no more.
  void invariants(const State& state, auto& engine) const {
    const kvs::ExecutionTest& own = kvs::execution_test(level_);
    const kvs::ExecutionTest& model = kvs::execution_test(target_.value_or(level_));
    const bool keeps_no_more = implies(model.keeps_view(), own.keeps_view()) &&
                               implies(model.keeps_own_writes(), own.keeps_own_writes());
    for (int t = 0; t < txns_; ++t) {
      const auto& slot = state.own.slots[t];
      const Bool follows = t == 0 ? Bool(true) : state.own.slots[t - 1].committed;
      engine.require("commits-in-order", implies(slot.committed, follows && slot.rank == Int(t)));
      for (int k = 0; k < keys_; ++k) {
        Bool exists = slot.reads[k] == Store::unread() || slot.reads[k] == Store::initial();
        for (int s = 0; s < t; ++s)
          exists = exists || (slot.reads[k] == Store::version_of(s) && state.own.wrote(s, k));
        engine.require("reads-exist", implies(slot.committed, exists));
      }
      for (int s = 0; s < txns_; ++s) {
        const Bool model_keeps = state.model.slots[t].kept[s];
        engine.require("keeps-writers",
                       implies(slot.kept[s] || model_keeps, slot.committed && state.own.is_writer(s)));
        if (keeps_no_more) engine.require("model-keeps-no-more", implies(model_keeps, slot.kept[s]));
      }
    }
  }

  [[nodiscard]] const auto& abstract(const State& state) const { return state.model; }

  void correspondence(const State& state, auto& engine) const {
    for (int t = 0; t < txns_; ++t) {
      const auto& own = state.own.slots[t];
      const auto& model = state.model.slots[t];
      Bool same = own.committed == model.committed && own.client == model.client && own.rank == model.rank;
      for (int k = 0; k < keys_; ++k)
        same = same && own.reads[k] == model.reads[k] && own.writes[k] == model.writes[k];
      engine.require("store", same);
    }
  }

  void name_cells(const State& state, auto& names) const {
    for (int t = 0; t < txns_; ++t) {
      const auto& slot = state.own.slots[t];
      const std::string txn = "t" + std::to_string(t + 1);
      names.add(txn + ".committed", slot.committed);
      names.add(txn + ".client", slot.client);
      for (int k = 0; k < keys_; ++k) {
        names.add(txn + ".reads.k" + std::to_string(k + 1), slot.reads[k]);
        names.add(txn + ".writes.k" + std::to_string(k + 1), slot.writes[k]);
      }
      for (int s = 0; s <= t; ++s) {
        names.add(txn + ".keeps.t" + std::to_string(s + 1), slot.kept[s]);
        names.add(txn + ".model_keeps.t" + std::to_string(s + 1), state.model.slots[t].kept[s]);
      }
    }
  }

  // On plain values only.

  [[nodiscard]] std::vector<int> symmetric_sets() const { return {keys_}; }
  void identify(const State& state, Renaming renaming, Identity& identity) const {
    identify_kvs_state(state, renaming[0], identity);
  }
  [[nodiscard]] std::string describe(const Transition<State>& step) const { return describe_kvs_step(step); }
  [[nodiscard]] Trace trace(const Run<State>& run) const {
    Trace trace;
    for (const Transition<State>& step : run) trace.lines.push_back(kvs_event(step));
    return trace;
  }

 private:
  using Store = typename State::Store;
  using Guard = kvs::Guard<Store>;
  using Transaction = typename Store::Transaction;
  using View = typename Store::View;

  /// A commit while its parts are picked: the view, the client, the keys written, then the keys read.
  /// The guard's clauses are asked as soon as they can be, to spare `explore` the picks after them.
  struct Draft {
    const State& state;
    const Guard& own;
    const Guard& model;
    int slot;
    View view = Store::empty_view();
    Transaction txn{};
  };

  void offer_commits(const State& state, int t, auto& engine) const {
    const Guard own(state.own, level_);
    const Guard model(state.model, target_.value_or(kvs::Level::ra));
    Draft draft{state, own, model, t};
    Int clients_so_far(0);
    for (int s = 0; s < t; ++s) {
      set_if(state.own.slots[s].client == clients_so_far, clients_so_far, clients_so_far + Int(1));
    }
    engine.any_subset(t, [&](const auto& seen) {
      for (int s = 0; s < t; ++s) draft.view[s] = seen[s];
      engine.when(own.view_committed(draft.view) && own.view_closed(draft.view), [&] {
        engine.any(0, clients_ - 1, [&](const Int& client) {
          draft.txn.client = client;
          engine.when(client <= clients_so_far && own.view_kept(draft.txn, draft.view),
                      [&] { offer_fingerprints(draft, engine); });
        });
      });
    });
  }

  void offer_fingerprints(Draft& draft, auto& engine) const {
    engine.any_subset(keys_, [&](const auto& written) {
      for (int k = 0; k < keys_; ++k) draft.txn.writes[k] = written[k];
      engine.when(draft.own.view_complete(draft.txn, draft.view), [&] {
        engine.any_subset(keys_, [&](const auto& read) {
          Bool does_something(false);
          for (int k = 0; k < keys_; ++k) {
            draft.txn.reads[k] = choose(read[k], draft.state.own.newest(draft.view, k), Store::unread());
            does_something = does_something || read[k] || written[k];
          }
          engine.move("commit", {draft.slot}, does_something,
                      [&](State& next) { commit(draft, next, engine); });
        });
      });
    });
  }

  void commit(const Draft& draft, State& next, auto& engine) const {
    next.own.commit(level_, draft.slot, draft.txn, draft.view);
    if (!target_) return;
    const auto holds = draft.model.clauses(draft.txn, draft.view);
    for (std::size_t i = 0; i < holds.size(); ++i) engine.require(kvs::commit_clauses[i].name, holds[i]);
    next.model.commit(*target_, draft.slot, draft.txn, draft.view);
  }

  int keys_;
  int txns_;
  int clients_;
  kvs::Level level_;
  std::optional<kvs::Level> target_;
};

}  // namespace lockstep::subjects
