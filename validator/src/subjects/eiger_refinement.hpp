#pragma once

#include <array>
#include <cstddef>

#include "lockstep/kvs/guard.hpp"

namespace lockstep::subjects {

struct EigerRoom {
  static constexpr int keys = 3;
  static constexpr int clients = 4;
  static constexpr int txns = 6;
};

/// The model's side of the Eiger subjects, which takes the same steps as the mapping `eiger-port-plus`.
/// Commits reach the model in the order of their timestamps, not as they happen. Its state is therefore the
/// set of commits, and each new one has the whole sequence judged again.
template <class D>
class EigerRefinement {
 public:
  using Bool = typename D::Bool;
  using Int = typename D::Int;
  using Store = kvs::Store<D, EigerRoom::txns, EigerRoom::keys>;

  struct Commit {
    Bool made{};
    typename Store::Transaction txn;
    Int cts{};  ///< 0 if it only read
    Int gst{};
  };
  struct State {
    /// A client's slots are adjacent and in its order, and those of lower clients come first.
    std::array<Commit, EigerRoom::txns> commits{};
    /// A client sees its own versions, and the others at or below this.
    std::array<Int, EigerRoom::clients> views{};
  };

  EigerRefinement(kvs::Level level, int txns, int keys) : level_(level), txns_(txns), keys_(keys) {}

  void extend_view(State& state, int client, const Int& gst, auto& engine) const {
    Bool keeps_all(true);
    for (const Commit& other : state.commits) {
      const Bool seen = writes(other) && other.txn.client != Int(client) && other.cts <= state.views[client];
      keeps_all = keeps_all && implies(seen, other.cts <= gst);
    }
    engine.require("view-extends", keeps_all);
    state.views[client] = gst;
  }

  void commit(State& state, int slot, const Commit& commit, auto& engine) const {
    Bool above_views(true);
    Bool after_own(true);
    for (const Int& view : state.views) above_views = above_views && commit.cts > view;
    for (const Commit& other : state.commits) {
      above_views = above_views && commit.cts > other.gst;
      after_own =
          after_own && implies(other.made && other.txn.client == commit.txn.client, commit.cts > other.cts);
    }
    engine.require("commit-above-gst", implies(writes(commit), above_views));
    engine.require("client-order", implies(writes(commit), after_own));
    state.commits[slot] = commit;
    require_execution(state, engine);
  }

  static Bool writes(const Commit& commit) { return commit.cts != Int(0); }

 private:
  /// When the model takes a commit. Slots, and so clients, break the ties.
  struct Moment {
    Int time;
    Bool after_writes;
  };

  /// A write stands at its cts. A read follows the writes at its gst, and its client's earlier ones.
  Moment moment_of(const State& state, int t) const {
    const Commit& commit = state.commits[t];
    Moment moment{commit.gst, Bool(true)};
    for (int s = 0; s <= t; ++s) {
      const Commit& own = state.commits[s];
      const Bool later = own.txn.client == commit.txn.client && own.cts > moment.time;
      set_if(later, moment.time, own.cts);
      set_if(later, moment.after_writes, false);
    }
    return moment;
  }

  std::array<Int, EigerRoom::txns> ranks(const State& state) const {
    std::array<Moment, EigerRoom::txns> moments{};
    std::array<Int, EigerRoom::txns> rank{};
    for (int t = 0; t < txns_; ++t) {
      moments[t] = moment_of(state, t);
      for (int s = 0; s < t; ++s) {
        const Moment& a = moments[s];
        const Moment& b = moments[t];
        const Bool both = state.commits[s].made && state.commits[t].made;
        const Bool in_order = state.commits[s].txn.client == state.commits[t].txn.client || a.time < b.time ||
                              (a.time == b.time && implies(a.after_writes, b.after_writes));
        set_if(both && in_order, rank[t], rank[t] + Int(1));
        set_if(both && !in_order, rank[s], rank[s] + Int(1));
      }
    }
    return rank;
  }

  typename Store::View view_of(const State& state, int t) const {
    const Commit& commit = state.commits[t];
    typename Store::View view = Store::empty_view();
    for (int s = 0; s < txns_; ++s) {
      const Commit& other = state.commits[s];
      view[s] = writes(other) &&
                choose(other.txn.client == commit.txn.client, Bool(s < t), other.cts <= commit.gst);
    }
    return view;
  }

  void require_execution(const State& state, auto& engine) const {
    const std::array<Int, EigerRoom::txns> rank = ranks(state);
    // With timestamps, `ser` asks only for the right reads and for some serial order.
    const kvs::Level per_commit = level_ == kvs::Level::ser ? kvs::Level::ra : level_;
    Store whole(txns_, keys_);
    for (int t = 0; t < txns_; ++t) {
      whole.place(level_, t, state.commits[t].txn, view_of(state, t), rank[t], state.commits[t].made);
    }
    for (int t = 0; t < txns_; ++t) {
      const Commit& commit = state.commits[t];
      if (!may(commit.made)) continue;
      const Store earlier = whole.before(t);
      const auto holds = kvs::Guard(earlier, per_commit).clauses(commit.txn, view_of(state, t));
      for (std::size_t i = 0; i < holds.size(); ++i) {
        engine.require(kvs::commit_clauses[i].name, implies(commit.made, holds[i]));
      }
    }
    if (level_ == kvs::Level::ser) engine.require("serial-order", whole.serializable());
  }

  kvs::Level level_;
  int txns_;
  int keys_;
};

}  // namespace lockstep::subjects
